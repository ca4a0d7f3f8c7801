// Usage: peers.js FORMAT FILE
// Answers each line of a file of cases, for each implementation of the format, on standard output.
import { readFileSync } from "node:fs";
import * as commons from "@blockchaincommons/dcbor";
import * as dagCbor from "@ipld/dag-cbor";
import * as cbor2 from "cbor2";
import { CID } from "multiformats/cid";

const bytes = (hex) => Uint8Array.from(Buffer.from(hex, "hex"));

const dcborPeers = {
  cbor2: {
    map: (entries) => new Map(entries),
    tag: (number, content) => new cbor2.Tag(number, content),
    encode: (value) => cbor2.encode(value, { dcbor: true }),
    // Tags stay uninterpreted, maps stay Maps, and integers beyond 2^53 are not rounded,
    // so that a value does not change in JavaScript.
    decode: (data) =>
      cbor2.decode(data, {
        dcbor: true,
        ignoreGlobalTags: true,
        preferMap: true,
        convertUnsafeIntsToFloat: false,
      }),
  },
  commons: {
    map: (entries) => new commons.CborMap(new Map(entries)),
    tag: (number, content) => commons.taggedValue(number, content),
    encode: (value) => commons.encodeCbor(value),
    decode: (data) => commons.decodeCbor(data),
  },
};

const dagCborPeers = {
  ipld: { map: Object.fromEntries, encode: dagCbor.encode, decode: dagCbor.decode },
};

const [format, file] = process.argv.slice(2);
const peers = { dcbor: dcborPeers, "dag-cbor": dagCborPeers }[format];

/** The peer's own value for a description that main.rs wrote. */
function build(peer, [kind, content, tagged]) {
  switch (kind) {
    case "integer":
      return BigInt(content);
    case "float":
      return Buffer.from(content, "hex").readDoubleBE();
    case "bytes":
      return bytes(content);
    case "link":
      return CID.decode(bytes(content));
    case "array":
      return content.map((element) => build(peer, element));
    case "map":
      return peer.map(content.map((entry) => entry.map((part) => build(peer, part))));
    case "tag":
      return peer.tag(BigInt(content), build(peer, tagged));
    default:
      return content;
  }
}

/** The bytes that `job` returns, in hex, or its error after a "!". */
function attempt(job) {
  try {
    return Buffer.from(job()).toString("hex");
  } catch (error) {
    return `!${error.message}`;
  }
}

for (const line of readFileSync(file, "utf8").split("\n")) {
  const { value, documents } = JSON.parse(line);
  const answers = Object.entries(peers).map(([name, peer]) => ({
    name,
    written: attempt(() => peer.encode(build(peer, value))),
    rewritten: documents.map((hex) => attempt(() => peer.encode(peer.decode(bytes(hex))))),
  }));
  console.log(JSON.stringify(answers));
}
