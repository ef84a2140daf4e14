//! JSON-RPC framing and transport, and LSP locations.
