//! Compiles the contract in Rust alone, so that building needs no protoc.

use std::path::PathBuf;

use prost::Message;

const SERVICES: [&str; 3] = [
    "kidori/v1/cutting_service.proto",
    "kidori/v1/plan_service.proto",
    "kidori/v1/operator_service.proto",
];

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=proto");
    let descriptors = protox::compile(SERVICES, ["proto"])?;
    let out = PathBuf::from(std::env::var("OUT_DIR")?);
    std::fs::write(out.join("descriptors.bin"), descriptors.encode_to_vec())?;
    let mut config = tonic_prost_build::Config::new();
    config.enable_type_names();
    tonic_prost_build::configure().compile_fds_with_config(descriptors, config)?;
    Ok(())
}
