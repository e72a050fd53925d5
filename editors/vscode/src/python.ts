/** The interpreters that the Python extension knows, the selected one first. */

import * as vscode from "vscode";

interface Environment {
  executable: { uri?: vscode.Uri };
}

interface PythonApi {
  environments: {
    known: readonly Environment[];
    getActiveEnvironmentPath(): object;
    resolveEnvironment(path: object): Promise<Environment | undefined>;
    refreshEnvironments(): Promise<void>;
  };
}

export async function interpreters(): Promise<string[]> {
  const extension = vscode.extensions.getExtension<PythonApi>("ms-python.python");
  // It also knows the environments inside the workspace.
  if (extension === undefined || !vscode.workspace.isTrusted) {
    return [];
  }
  const { environments } = await extension.activate();
  await environments.refreshEnvironments();
  const selected = await environments.resolveEnvironment(environments.getActiveEnvironmentPath());
  const paths = [selected, ...environments.known].flatMap((each) => each?.executable.uri?.fsPath ?? []);
  return [...new Set(paths)];
}
