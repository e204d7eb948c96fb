//! `stal lsp`: a language server on standard input and output. This file keeps the open documents and routes messages.

mod completion;
mod document;
mod hover;
mod names;
mod navigation;

use std::collections::BTreeMap;

use lsp_server::{Connection, ErrorCode, Message, Notification, Request, Response};
use lsp_types::notification::{self, Notification as _};
use lsp_types::request::{self, Request as _};
use lsp_types::{
    CompletionOptions, CompletionResponse, DocumentSymbolResponse, GotoDefinitionResponse, OneOf,
    PublishDiagnosticsParams, ServerCapabilities, TextDocumentPositionParams, TextDocumentSyncKind, Uri,
};

use self::document::Document;
use crate::failure::{Failure, Outcome, with_status};

struct Server<'c> {
    connection: &'c Connection,
    /// By their addresses.
    documents: BTreeMap<String, Document>,
}

fn broken(why: impl std::fmt::Display) -> Failure {
    Failure::Error(format!("cannot talk to the editor: {why}"))
}

pub fn serve() -> Outcome {
    let (connection, threads) = Connection::stdio();
    let capabilities = ServerCapabilities {
        text_document_sync: Some(TextDocumentSyncKind::FULL.into()),
        hover_provider: Some(true.into()),
        definition_provider: Some(OneOf::Left(true)),
        references_provider: Some(OneOf::Left(true)),
        document_symbol_provider: Some(OneOf::Left(true)),
        document_formatting_provider: Some(OneOf::Left(true)),
        completion_provider: Some(CompletionOptions {
            trigger_characters: Some(vec![".".into()]),
            ..Default::default()
        }),
        ..Default::default()
    };
    let (id, _) = connection.initialize_start().map_err(broken)?;
    let about = serde_json::json!({ "name": "stal", "version": env!("CARGO_PKG_VERSION") });
    connection
        .initialize_finish(id, serde_json::json!({ "capabilities": capabilities, "serverInfo": about }))
        .map_err(broken)?;
    let was_shut_down = Server { connection: &connection, documents: BTreeMap::new() }.run()?;
    drop(connection);
    threads.join().map_err(broken)?;
    with_status((!was_shut_down).into())
}

impl Server<'_> {
    /// Gives whether the editor asked for a shutdown before it left.
    fn run(&mut self) -> Outcome<bool> {
        for message in &self.connection.receiver {
            match message {
                Message::Request(request) if self.connection.handle_shutdown(&request).map_err(broken)? => {
                    return Ok(true);
                }
                Message::Request(request) => self.send(self.answer(request))?,
                Message::Notification(notification) => self.take_in(notification)?,
                Message::Response(_) => {}
            }
            // While the user types faster than a file is checked, only the last text counts.
            if self.connection.receiver.is_empty() {
                let changed = self.documents.values_mut().filter_map(|document| document.take_diagnostics());
                changed
                    .collect::<Vec<_>>()
                    .into_iter()
                    .try_for_each(|diagnostics| self.publish(diagnostics))?;
            }
        }
        Ok(false)
    }

    fn send(&self, message: impl Into<Message>) -> Outcome {
        self.connection.sender.send(message.into()).map_err(broken)
    }

    fn publish(&self, diagnostics: PublishDiagnosticsParams) -> Outcome {
        self.send(Notification::new(notification::PublishDiagnostics::METHOD.into(), diagnostics))
    }

    /// The protocol has no answer to a notification, so one that makes no sense is passed over.
    fn take_in(&mut self, notification: Notification) -> Outcome {
        use notification::{
            DidChangeTextDocument as Change, DidCloseTextDocument as Close, DidOpenTextDocument as Open,
        };
        fn read<N: notification::Notification>(notification: Notification) -> Option<N::Params> {
            serde_json::from_value(notification.params).ok()
        }
        let document = match notification.method.clone().as_str() {
            Open::METHOD => read::<Open>(notification)
                .map(|it| it.text_document)
                .map(|it| Document::new(it.uri, it.version, it.text)),
            Change::METHOD => read::<Change>(notification).and_then(|mut it| {
                Some(Document::new(
                    it.text_document.uri,
                    it.text_document.version,
                    it.content_changes.pop()?.text,
                ))
            }),
            Close::METHOD if let Some(closed) = read::<Close>(notification) => {
                self.documents.remove(closed.text_document.uri.as_str());
                return self.publish(PublishDiagnosticsParams::new(
                    closed.text_document.uri,
                    Vec::new(),
                    None,
                ));
            }
            _ => None,
        };
        self.documents.extend(document.map(|document| (document.uri.to_string(), document)));
        Ok(())
    }

    fn document(&self, uri: &Uri) -> Option<&Document> {
        self.documents.get(uri.as_str())
    }

    fn place(&self, place: &TextDocumentPositionParams) -> Option<(&Document, u32)> {
        self.document(&place.text_document.uri).map(|document| (document, document.offset(place.position)))
    }

    fn answer(&self, request: Request) -> Response {
        use request::{
            Completion, DocumentSymbolRequest, Formatting, GotoDefinition, HoverRequest, References,
        };
        fn with<R: request::Request>(
            request: Request,
            answer: impl FnOnce(R::Params) -> R::Result,
        ) -> Response {
            match serde_json::from_value(request.params) {
                Ok(parameters) => Response::new_ok(request.id, answer(parameters)),
                Err(why) => Response::new_err(request.id, ErrorCode::InvalidParams as i32, why.to_string()),
            }
        }
        match request.method.clone().as_str() {
            HoverRequest::METHOD => with::<HoverRequest>(request, |it| {
                self.place(&it.text_document_position_params)
                    .and_then(|(document, offset)| hover::hover(document, offset))
            }),
            GotoDefinition::METHOD => with::<GotoDefinition>(request, |it| {
                let (document, offset) = self.place(&it.text_document_position_params)?;
                Some(GotoDefinitionResponse::Array(navigation::definitions(
                    document,
                    offset,
                    self.documents.values(),
                )?))
            }),
            References::METHOD => with::<References>(request, |it| {
                let (document, offset) = self.place(&it.text_document_position)?;
                navigation::references(
                    document,
                    offset,
                    it.context.include_declaration,
                    self.documents.values(),
                )
            }),
            DocumentSymbolRequest::METHOD => with::<DocumentSymbolRequest>(request, |it| {
                self.document(&it.text_document.uri)
                    .map(navigation::symbols)
                    .map(DocumentSymbolResponse::Nested)
            }),
            Completion::METHOD => with::<Completion>(request, |it| {
                let (document, offset) = self.place(&it.text_document_position)?;
                Some(CompletionResponse::Array(completion::complete(document, offset)))
            }),
            Formatting::METHOD => {
                with::<Formatting>(request, |it| self.document(&it.text_document.uri)?.formatting())
            }
            other => Response::new_err(
                request.id,
                ErrorCode::MethodNotFound as i32,
                format!("there is no method {other}"),
            ),
        }
    }
}
