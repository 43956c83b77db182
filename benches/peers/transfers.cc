// Replays downloads through one tail-drop link in ns-3, and prints the bytes that arrived.
//
//     transfers BITS_PER_SECOND < lines of "seconds bytes"

#include <iostream>
#include <string>

#include "ns3/applications-module.h"
#include "ns3/core-module.h"
#include "ns3/internet-module.h"
#include "ns3/point-to-point-module.h"
#include "ns3/traffic-control-module.h"

using namespace ns3;

int main(int, char** words) {
  const uint64_t rate = std::stoull(words[1]);
  Config::SetDefault("ns3::TcpL4Protocol::SocketType", TypeIdValue(TcpCubic::GetTypeId()));
  Config::SetDefault("ns3::TcpSocket::SegmentSize", UintegerValue(1448));
  Config::SetDefault("ns3::TcpSocket::SndBufSize", UintegerValue(4000000));
  Config::SetDefault("ns3::TcpSocket::RcvBufSize", UintegerValue(4000000));
  // Closed sockets would otherwise linger, and slow the search for every packet's own.
  Config::SetDefault("ns3::TcpSocketBase::MaxSegLifetime", DoubleValue(0.1));

  NodeContainer ends(2);
  PointToPointHelper link;
  link.SetDeviceAttribute("DataRate", DataRateValue(DataRate(rate)));
  link.SetChannelAttribute("Delay", StringValue("10ms"));
  link.SetQueue("ns3::DropTailQueue", "MaxSize", StringValue(std::to_string(rate / 160) + "B"));
  link.DisableFlowControl();
  NetDeviceContainer devices = link.Install(ends);
  InternetStackHelper().Install(ends);
  Ipv4InterfaceContainer addresses = Ipv4AddressHelper("192.0.2.0", "255.255.255.0").Assign(devices);

  const InetSocketAddress client(addresses.GetAddress(1), 443);
  ApplicationContainer sink = PacketSinkHelper("ns3::TcpSocketFactory", client).Install(ends.Get(1));
  BulkSendHelper sender("ns3::TcpSocketFactory", client);
  sender.SetAttribute("SendSize", UintegerValue(64000));
  double start;
  uint64_t bytes;
  while (std::cin >> start >> bytes) {
    sender.SetAttribute("MaxBytes", UintegerValue(bytes));
    sender.Install(ends.Get(0)).Start(Seconds(start));
  }
  Simulator::Stop(Seconds(start + 60));
  Simulator::Run();
  std::cout << DynamicCast<PacketSink>(sink.Get(0))->GetTotalRx() << "\n";
  Simulator::Destroy();
}
