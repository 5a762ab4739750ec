// Package ptytest simulates an instrument on a serial cable with a
// pseudo-terminal. It works on Linux only.
package ptytest
