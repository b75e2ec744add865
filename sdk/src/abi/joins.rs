//! The joins of states along a vtree.

use abi_stable::sabi_trait;
use abi_stable::std_types::RBox;

pub type JoinerBox = JoinerAbi_TO<'static, RBox<()>>;

#[sabi_trait]
pub trait JoinerAbi: Send + Sync {
    /// The size of a state at a vtree node, in 64-bit words.
    #[sabi(last_prefix_field)]
    fn words(&self, node: u32) -> u32;
}
