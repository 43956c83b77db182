//! pcap, pcapng and the filters on packets.
#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| burstline_fuzz::read(
    data,
    &[
        |options| options.slot = Some(1.0),
        |options| options.src = Some("192.0.2.0/24".into()),
        |options| options.dst = Some("2001:db8::/32".into()),
        |options| options.src = Some("00:00:5e:00:53:01".into()),
        |options| options.port = Some(53),
        |options| options.vlan = Some(7),
        |options| options.interface = Some("1".into()),
        |options| options.interface = Some("eth0".into()),
        |options| options.from = Some(1.0),
        |options| options.to = Some(2.0),
        |options| options.overhead = Some(24.0),
    ]
));
