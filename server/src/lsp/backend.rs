//! The protocol's methods, each passed to whatever does its work.

use std::sync::Arc;

use serde::Serialize;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::request::{GotoDeclarationParams, GotoDeclarationResponse};
use tower_lsp::lsp_types::*;
use tower_lsp::{Client, LanguageServer};

use super::capabilities;
use super::checker::Checker;
use super::features::search::Index;
use super::features::{
    Context, actions, completion, edits, explanations, lenses, navigation, semantic_tokens, structure,
};
use super::run::{Runner, starts};
use super::session::Session;
use super::toml_features::{self, commands};
use super::transport::Output;

/// No notification waits, and a request takes its snapshot before it does.
pub struct Backend {
    session: Arc<Session>,
    runner: Runner,
    index: Arc<Index>,
}

impl Backend {
    pub fn new(client: Client, output: Arc<Output>, checker: Arc<Checker>) -> Backend {
        let session = Arc::new(Session::new(client, output, checker));
        Backend { runner: Runner::new(Arc::clone(&session)), session, index: Arc::default() }
    }

    pub async fn cancel_progress(&self, params: WorkDoneProgressCancelParams) {
        self.runner.cancel(&params.token);
    }

    pub async fn entry_points(&self, params: starts::Params) -> Result<Value> {
        let documents = self.session.workspace().documents();
        self.session.workers.work(move |_| starts::list(&documents, &params)).await
    }

    async fn at<T: Serialize + Send + 'static>(
        &self,
        place: TextDocumentPositionParams,
        feature: impl FnOnce(&Context, Position) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        self.session
            .answer(&place.text_document.uri, move |context| Ok(feature(context, place.position)))
            .await
    }

    async fn about<T: Serialize + Send + 'static>(
        &self,
        document: &Url,
        feature: impl FnOnce(&Context) -> T + Send + 'static,
    ) -> Result<Option<T>> {
        self.session.answer(document, move |context| Ok(Some(feature(context)))).await
    }

    /// For a request that scripts and TOML documents each answer in their own way.
    async fn either<T: Serialize + Send + 'static>(
        &self,
        document: &Url,
        in_script: impl FnOnce(&Context) -> Result<Option<T>> + Send + 'static,
        in_toml: impl FnOnce(&toml_features::Context) -> Result<Option<T>> + Send + 'static,
    ) -> Result<Option<T>> {
        match self.session.toml(document) {
            Some(context) => self.session.work(move || in_toml(&context)).await,
            None => self.session.answer(document, in_script).await,
        }
    }
}

#[tower_lsp::async_trait]
impl LanguageServer for Backend {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        self.session.initialize(params);
        let server =
            ServerInfo { name: "ninepin".to_owned(), version: Some(env!("CARGO_PKG_VERSION").to_owned()) };
        Ok(InitializeResult { capabilities: capabilities::offered(), server_info: Some(server) })
    }

    async fn initialized(&self, _: InitializedParams) {
        self.session.ask_for_file_events();
    }

    async fn shutdown(&self) -> Result<()> {
        Ok(())
    }

    async fn did_open(&self, params: DidOpenTextDocumentParams) {
        self.session.workspace().open(params.text_document);
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        self.session.workspace().change(&params);
    }

    async fn did_save(&self, params: DidSaveTextDocumentParams) {
        self.session.follow_projects([&params.text_document.uri]);
        self.session.workspace().save(&params.text_document.uri);
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        self.session.workspace().close(&params.text_document.uri);
    }

    async fn did_change_configuration(&self, params: DidChangeConfigurationParams) {
        self.session.follow_settings(&params.settings);
    }

    async fn did_change_watched_files(&self, params: DidChangeWatchedFilesParams) {
        self.session.follow_files(&params.changes);
    }

    async fn did_delete_files(&self, params: DeleteFilesParams) {
        for file in params.files.iter().flat_map(|file| Url::parse(&file.uri)) {
            self.session.workspace().remove_files(&file);
        }
    }

    async fn did_rename_files(&self, params: RenameFilesParams) {
        for file in params.files.iter().flat_map(|file| Url::parse(&file.old_uri)) {
            self.session.workspace().remove_files(&file);
        }
    }

    async fn did_change_workspace_folders(&self, params: DidChangeWorkspaceFoldersParams) {
        let folders = &mut self.session.workspace().folders;
        folders.retain(|folder| params.event.removed.iter().all(|removed| removed.uri != *folder));
        folders.extend(params.event.added.into_iter().map(|added| added.uri));
    }

    async fn goto_definition(&self, params: GotoDefinitionParams) -> Result<Option<GotoDefinitionResponse>> {
        let TextDocumentPositionParams { text_document, position } = params.text_document_position_params;
        self.either(
            &text_document.uri,
            move |context| Ok(navigation::definition(context, position)),
            move |context| Ok(toml_features::navigation::definition(context, position)),
        )
        .await
    }

    async fn goto_declaration(
        &self,
        params: GotoDeclarationParams,
    ) -> Result<Option<GotoDeclarationResponse>> {
        self.at(params.text_document_position_params, navigation::declaration).await
    }

    async fn references(&self, params: ReferenceParams) -> Result<Option<Vec<Location>>> {
        let with_declarations = params.context.include_declaration;
        let find = move |context: &Context, at| Some(navigation::references(context, at, with_declarations));
        self.at(params.text_document_position, find).await
    }

    async fn document_highlight(
        &self,
        params: DocumentHighlightParams,
    ) -> Result<Option<Vec<DocumentHighlight>>> {
        self.at(params.text_document_position_params, |context, at| Some(navigation::highlights(context, at)))
            .await
    }

    async fn prepare_call_hierarchy(
        &self,
        params: CallHierarchyPrepareParams,
    ) -> Result<Option<Vec<CallHierarchyItem>>> {
        self.at(params.text_document_position_params, navigation::routine).await
    }

    async fn incoming_calls(
        &self,
        params: CallHierarchyIncomingCallsParams,
    ) -> Result<Option<Vec<CallHierarchyIncomingCall>>> {
        self.about(&params.item.uri, move |context| navigation::incoming_calls(context, &params.item.name))
            .await
    }

    async fn outgoing_calls(
        &self,
        params: CallHierarchyOutgoingCallsParams,
    ) -> Result<Option<Vec<CallHierarchyOutgoingCall>>> {
        self.about(&params.item.uri, move |context| navigation::outgoing_calls(context, &params.item.name))
            .await
    }

    async fn document_symbol(&self, params: DocumentSymbolParams) -> Result<Option<DocumentSymbolResponse>> {
        self.about(&params.text_document.uri, structure::symbols).await
    }

    async fn symbol(&self, params: WorkspaceSymbolParams) -> Result<Option<Vec<SymbolInformation>>> {
        let (index, open) = (Arc::clone(&self.index), self.session.workspace().snapshots());
        let folders = self.session.workspace().folders.clone();
        let kinds = self.session.capabilities().workspace_symbol_kinds;
        let search =
            move |cancelled| Ok(Some(index.search(&params.query, &open, &folders, kinds, &cancelled)));
        self.session.workers.work(search).await
    }

    async fn folding_range(&self, params: FoldingRangeParams) -> Result<Option<Vec<FoldingRange>>> {
        self.about(&params.text_document.uri, structure::folds).await
    }

    async fn selection_range(&self, params: SelectionRangeParams) -> Result<Option<Vec<SelectionRange>>> {
        self.about(&params.text_document.uri, move |context| {
            structure::selections(context, &params.positions)
        })
        .await
    }

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        let TextDocumentPositionParams { text_document, position } = params.text_document_position_params;
        self.either(
            &text_document.uri,
            move |context| Ok(explanations::hover(context, position)),
            move |context| Ok(toml_features::hover::hover(context, position)),
        )
        .await
    }

    async fn signature_help(&self, params: SignatureHelpParams) -> Result<Option<SignatureHelp>> {
        self.at(params.text_document_position_params, explanations::signature_help).await
    }

    async fn inlay_hint(&self, params: InlayHintParams) -> Result<Option<Vec<InlayHint>>> {
        self.about(&params.text_document.uri, move |context| explanations::inlay_hints(context, params.range))
            .await
    }

    async fn semantic_tokens_full(
        &self,
        params: SemanticTokensParams,
    ) -> Result<Option<SemanticTokensResult>> {
        self.either(
            &params.text_document.uri,
            |context| Ok(Some(semantic_tokens::tokens(context, None).into())),
            |context| Ok(Some(toml_features::semantic_tokens::tokens(context, None).into())),
        )
        .await
    }

    async fn semantic_tokens_range(
        &self,
        params: SemanticTokensRangeParams,
    ) -> Result<Option<SemanticTokensRangeResult>> {
        let range = Some(params.range);
        self.either(
            &params.text_document.uri,
            move |context| Ok(Some(semantic_tokens::tokens(context, range).into())),
            move |context| Ok(Some(toml_features::semantic_tokens::tokens(context, range).into())),
        )
        .await
    }

    async fn completion(&self, params: CompletionParams) -> Result<Option<CompletionResponse>> {
        let TextDocumentPositionParams { text_document, position } = params.text_document_position;
        let trigger = params.context.and_then(|context| context.trigger_character);
        let is_for_toml = trigger.is_some_and(|typed| typed.starts_with(toml_features::completion::TRIGGERS));
        self.either(
            &text_document.uri,
            move |context| Ok((!is_for_toml).then(|| completion::list(context, position).into())),
            move |context| Ok(toml_features::completion::list(context, position).map(Into::into)),
        )
        .await
    }

    async fn prepare_rename(
        &self,
        params: TextDocumentPositionParams,
    ) -> Result<Option<PrepareRenameResponse>> {
        self.either(
            &params.text_document.uri,
            move |context| edits::prepare_rename(context, params.position),
            move |context| toml_features::rename::prepare(context, params.position),
        )
        .await
    }

    async fn rename(&self, params: RenameParams) -> Result<Option<WorkspaceEdit>> {
        let TextDocumentPositionParams { text_document, position } = params.text_document_position;
        let (documents, name) = (self.session.workspace().documents(), params.new_name.clone());
        self.either(
            &text_document.uri,
            move |context| {
                toml_features::rename::from_script(context, &documents, context.offset(position), &name)
                    .map(Some)
            },
            move |context| {
                toml_features::rename::from_scenario(context, position, &params.new_name).map(Some)
            },
        )
        .await
    }

    async fn will_rename_files(&self, params: RenameFilesParams) -> Result<Option<WorkspaceEdit>> {
        let (documents, capabilities) = (self.session.workspace().documents(), self.session.capabilities());
        self.session
            .work(move || Ok(toml_features::rename::files(&documents, &params.files, capabilities)))
            .await
    }

    async fn code_action(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        let (range, asked) = (params.range, params.context.clone());
        let in_script = move |context: &Context| {
            let mut found = actions::list(context, range, asked.only.as_deref());
            if commands::is_action_wanted(&asked, &found) {
                found.extend(commands::action(context, range.start));
            }
            Ok(Some(found))
        };
        let in_toml = move |context: &toml_features::Context| {
            Ok(Some(toml_features::diagnostics::quick_fixes(context, range, &params.context)))
        };
        self.either(&params.text_document.uri, in_script, in_toml).await
    }

    async fn formatting(&self, params: DocumentFormattingParams) -> Result<Option<Vec<TextEdit>>> {
        let format = move |context: &Context| edits::format(context, &params.options, None).map(Some);
        self.session.answer(&params.text_document.uri, format).await
    }

    async fn range_formatting(&self, params: DocumentRangeFormattingParams) -> Result<Option<Vec<TextEdit>>> {
        let format =
            move |context: &Context| edits::format(context, &params.options, Some(params.range)).map(Some);
        self.session.answer(&params.text_document.uri, format).await
    }

    async fn on_type_formatting(
        &self,
        params: DocumentOnTypeFormattingParams,
    ) -> Result<Option<Vec<TextEdit>>> {
        let format = move |context: &Context, at| edits::format_on_type(context, &params.options, at);
        self.at(params.text_document_position, format).await
    }

    async fn code_lens(&self, params: CodeLensParams) -> Result<Option<Vec<CodeLens>>> {
        let settings = self.session.workspace().settings();
        self.either(
            &params.text_document.uri,
            move |context| Ok(Some(lenses::list(context, settings))),
            move |context| Ok(toml_features::lenses::list(context, settings)),
        )
        .await
    }

    async fn execute_command(&self, params: ExecuteCommandParams) -> Result<Option<Value>> {
        let documents = self.session.workspace().documents();
        match params.command.as_str() {
            actions::APPLY_EDIT => actions::apply_edit(self.session.client.clone(), params.arguments).await,
            commands::LIST => {
                self.session.work(move || commands::list(&documents, &params.arguments).map(Some)).await
            }
            commands::NEW | commands::KEEP => {
                let write = move || match params.command.as_str() {
                    commands::NEW => commands::new(&documents, &params.arguments),
                    _ => commands::keep(&documents, &params.arguments),
                };
                let uri = self.session.work(write).await?;
                self.session.show_document(uri.clone());
                Ok(Some(json!({ "uri": uri })))
            }
            _ => self.runner.execute(params).await.map(Some),
        }
    }
}
