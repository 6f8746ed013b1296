// Counts a pcap's packets with pcap-parser, the one pcap reader on npm that works on these files.
import pcapParser from "pcap-parser";

let packets = 0;
pcapParser
  .parse(process.argv[2])
  .on("packet", () => packets++)
  .on("end", () => console.log(`${packets} packets`));
