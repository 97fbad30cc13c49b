//! Runs `moot check`, `emit`, `build` and `run` as a user does, and through the CMake module.

#![cfg(unix)]

mod building;
mod calls;
mod cmake;
mod cmake_setups;
mod cross;
mod emitting;
mod folder;
mod headers;
mod hierarchy;
mod toolchains;
