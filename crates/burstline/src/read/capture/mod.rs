//! Captures of packets: their two formats, and what is done with each packet.

mod classes;
pub(super) mod cluster;
mod copies;
pub(super) mod direct;
mod erf;
mod filter;
mod label;
mod layers;
mod merged;
mod mirror;
mod packets;
pub(super) mod pcap;
pub(super) mod pcapng;
mod queues;
pub(super) mod recorder;
mod segment;
mod sides;
mod wire;
