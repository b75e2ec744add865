//! The encodings of dBase tables, by a `.cpg` file or by the language driver in the table's header.

use std::borrow::Cow;

use encoding_rs::Encoding;

/// The upper halves of the code pages of DOS, which the web's encodings lack.
const DOS: [(u32, &str); 4] = [
    (
        437,
        "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u{a0}",
    ),
    (
        850,
        "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒáíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐└┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀ÓßÔÒõÕµþÞÚÛÙýÝ¯´\u{ad}±‗¾¶§÷¸°¨·¹³²■\u{a0}",
    ),
    (
        852,
        "ÇüéâäůćçłëŐőîŹÄĆÉĹĺôöĽľŚśÖÜŤťŁ×čáíóúĄąŽžĘę¬źČş«»░▒▓│┤ÁÂĚŞ╣║╗╝Żż┐└┴┬├─┼Ăă╚╔╩╦╠═╬¤đĐĎËďŇÍÎě┘┌█▄ŢŮ▀ÓßÔŃńňŠšŔÚŕŰýÝţ´\u{ad}˝˛ˇ˘§÷¸°¨˙űŘř■\u{a0}",
    ),
    (
        865,
        "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø₧ƒáíóúñÑªº¿⌐¬½¼¡«¤░▒▓│┤╡╢╖╕╣║╗╝╜╛┐└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u{a0}",
    ),
];

#[derive(Clone, Copy)]
pub enum CodePage {
    Dos(&'static str),
    Web(&'static Encoding),
}

impl CodePage {
    /// `UTF-8`, `1252`, `ANSI 1251`, `CP932`, `88591` and the like.
    pub fn named(name: &str) -> Option<Self> {
        let digits = name.trim_start_matches(|mark: char| !mark.is_ascii_digit());
        let by_label = Encoding::for_label_no_replacement(name.as_bytes()).map(Self::Web);
        by_label.or_else(|| Self::numbered(digits.replace(['-', '_'], "").parse().ok()?))
    }

    /// `None` also for 0x57, which says only "that of Windows", and which UTF-8 often comes under.
    pub fn of_driver(driver: u8) -> Option<Self> {
        Self::numbered(match driver {
            0x01 | 0x09 | 0x0b | 0x0d | 0x0f | 0x11 | 0x15 | 0x18 | 0x19 | 0x1b => 437,
            0x02 | 0x0a | 0x0e | 0x10 | 0x12 | 0x14 | 0x16 | 0x1a | 0x1d | 0x25 | 0x37 => 850,
            0x1f | 0x22 | 0x23 | 0x40 | 0x64 | 0x87 => 852,
            0x08 | 0x17 | 0x66 => 865,
            0x26 | 0x65 => 866,
            0x50 | 0x7c => 874,
            0x13 | 0x7b => 932,
            0x4d | 0x7a => 936,
            0x4e | 0x79 => 949,
            0x4f | 0x78 => 950,
            0xc8 => 1250,
            0xc9 => 1251,
            0x03 | 0x58 | 0x59 => 1252,
            0xcb => 1253,
            0xca => 1254,
            0x7d => 1255,
            0x7e => 1256,
            0xcc => 1257,
            _ => return None,
        })
    }

    fn numbered(number: u32) -> Option<Self> {
        let label = match number {
            866 => "ibm866".to_owned(),
            932 => "shift_jis".to_owned(),
            936 => "gbk".to_owned(),
            949 => "euc-kr".to_owned(),
            950 => "big5".to_owned(),
            8 | 65001 => "utf-8".to_owned(),
            28591..=28606 => format!("iso-8859-{}", number - 28590),
            88591..=88599 | 885910..=885916 => format!("iso-8859-{}", &number.to_string()[4..]),
            _ => format!("windows-{number}"),
        };
        let dos = DOS.iter().find(|&&(own, _)| own == number).map(|&(_, upper)| Self::Dos(upper));
        dos.or_else(|| Encoding::for_label(label.as_bytes()).map(Self::Web))
    }

    pub fn decode(self, bytes: &[u8]) -> Cow<'_, str> {
        match self {
            Self::Web(encoding) => encoding.decode_without_bom_handling(bytes).0,
            Self::Dos(upper) => {
                let letter = |&byte: &u8| {
                    byte.checked_sub(128)
                        .and_then(|high| upper.chars().nth(high.into()))
                        .unwrap_or(byte.into())
                };
                bytes.iter().map(letter).collect()
            }
        }
    }
}
