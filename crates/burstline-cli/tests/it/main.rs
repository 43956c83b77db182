//! The command, run as a user runs it. One binary holds all the tests, since each costs a link.

mod advice;
mod again;
mod bad_input;
mod bursts;
mod desk;
mod directions;
mod each;
mod files;
mod forecast;
mod gaussian;
mod help;
mod library;
mod network;
mod on_off;
mod orders;
mod packets;
mod report;
mod sample;
mod sizing;
mod summary;
mod transfers;
