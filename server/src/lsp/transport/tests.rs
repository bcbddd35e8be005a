//! Panics, which no input to the real server is known to cause, from handlers made to panic.

use std::io;
use std::time::Duration;

use serde_json::json;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{Hover, HoverParams, InitializeParams, InitializeResult, InitializedParams};

use super::*;
use crate::framing;
use crate::lsp::start_runtime;
use crate::lsp::workers::{ANSWERS_AT_ONCE, Workers};

struct Faulty(Workers);

#[tower_lsp::async_trait]
impl LanguageServer for Faulty {
    async fn initialize(&self, _: InitializeParams) -> Result<InitializeResult> {
        Ok(InitializeResult::default())
    }

    async fn initialized(&self, _: InitializedParams) {
        panic!("in a notification");
    }

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        assert!(params.text_document_position_params.position.line > 0, "in a request");
        self.0.work(|_| panic!("on a worker")).await
    }

    async fn shutdown(&self) -> Result<()> {
        Ok(())
    }
}

#[test]
fn a_panic_costs_only_its_own_message() {
    let hover = |line: u32| {
        let params =
            json!({"textDocument": {"uri": "untitled:a"}, "position": {"line": line, "character": 0}});
        json!({"id": line + 1, "method": "textDocument/hover", "params": params})
    };
    let mut input = Vec::new();
    for message in [
        json!({"id": 0, "method": "initialize", "params": {}}),
        json!({"method": "initialized"}),
        hover(0),
        hover(1),
        json!({"id": 3, "method": "shutdown"}),
    ] {
        framing::write(&mut input, &message).unwrap();
    }

    let runtime = start_runtime().unwrap();
    let _context = runtime.enter();
    let (from_server, to_client) = io::pipe().unwrap();
    let (service, socket) = LspService::new(|_| Faulty(Workers::new(ANSWERS_AT_ONCE)));
    let mut transport = Transport::new(service, socket, Arc::new(Output::new(to_client)));
    assert_eq!(transport.serve(input.as_slice()), Status::Success);
    transport.finish(Instant::now() + Duration::from_secs(60));

    let describe = |answer: Value| (answer["id"].as_u64(), answer["error"]["code"].as_i64());
    let mut answers: Vec<_> = Reader::new(from_server).take(4).flatten().map(describe).collect();
    answers.sort();
    assert_eq!(answers, [(Some(0), None), (Some(1), Some(-32603)), (Some(2), Some(-32603)), (Some(3), None)]);
}
