//! The contract's descriptors, for code that treats all messages alike.

use std::sync::LazyLock;

use prost_reflect::DescriptorPool;

use super::proto;

pub static CONTRACT: LazyLock<DescriptorPool> = LazyLock::new(|| {
    DescriptorPool::decode(proto::DESCRIPTORS).expect("the build wrote these descriptors")
});
