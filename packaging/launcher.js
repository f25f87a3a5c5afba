#!/usr/bin/env node
// Runs the program from the one optional dependency that the package manager chose for this platform.
"use strict";

const { spawn } = require("node:child_process");
const { constants } = require("node:os");
const path = require("node:path");
const { optionalDependencies } = require("./package.json");

// Node's own exit code for an exception is 1, which would read as a finding.
const COULD_NOT_RUN = 2;

function fail(message) {
  console.error(`error: ${message}`);
  process.exit(COULD_NOT_RUN);
}

function describeMissing(packageName) {
  const advice =
    packageName in optionalDependencies
      ? "Install again on this machine, without --omit=optional. Linux needs glibc, so Alpine is not supported."
      : `This launcher was packed only with ${Object.keys(optionalDependencies).join(", ")}.`;
  return `The package ${packageName}, which holds the program, is not installed.\n  ${advice}`;
}

function findProgram() {
  const packageName = `@migration-check/${process.platform}-${process.arch}`;
  try {
    const folder = path.dirname(require.resolve(`${packageName}/package.json`));
    return path.join(folder, "program", process.platform === "win32" ? "migration-check.exe" : "migration-check");
  } catch {
    return fail(describeMissing(packageName));
  }
}

const program = findProgram();
const child = spawn(program, process.argv.slice(2), { stdio: "inherit" });
for (const signal of ["SIGINT", "SIGTERM"]) {
  process.on(signal, () => child.kill(signal));
}

child.on("error", (failure) => fail(`${program} could not be started: ${failure.message}`));

// As in a shell, a program that a signal ended has the exit code 128 plus the signal's number.
child.on("exit", (code, signal) => process.exit(code ?? 128 + constants.signals[signal]));
