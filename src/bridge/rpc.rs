//! JSON-RPC connections.
