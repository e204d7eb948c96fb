// Starts `stal lsp`, which must be on the PATH.
// @ts-check
const { LanguageClient } = require("vscode-languageclient/node");

const client = new LanguageClient("stal", "STAL", { command: "stal", args: ["lsp"] }, { documentSelector: [{ language: "stal" }] });

/** @returns {Promise<void>} */
exports.activate = () => client.start();

/** @returns {Promise<void>} */
exports.deactivate = () => client.stop();
