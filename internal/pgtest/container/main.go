//go:build testcontainers

// Container runs PostgreSQL in Docker for package pgtest. It prints the
// server's URL, and removes the container when its own input ends.
package main

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"os"
	"time"

	"github.com/testcontainers/testcontainers-go"
	"github.com/testcontainers/testcontainers-go/modules/postgres"
)

const (
	// image is the oldest version that fieldbook supports.
	image = "postgres:15"

	probeLimit = 10 * time.Second
	startLimit = 5 * time.Minute // includes pulling the image
)

//nolint:forbidigo // this is a program of its own
func main() {
	if err := run(os.Stdin, os.Stdout); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func run(input io.Reader, output io.Writer) (err error) {
	ctx, cancel := context.WithTimeout(context.Background(), startLimit)
	defer cancel()
	if err := probe(ctx); err != nil {
		return fmt.Errorf("no Docker engine is available: %w", err)
	}
	container, err := postgres.Run(ctx, image,
		postgres.WithPassword(rand.Text()),
		testcontainers.WithCmdArgs("-c", "max_connections=300"),
		postgres.BasicWaitStrategies())
	defer func() { err = errors.Join(err, testcontainers.TerminateContainer(container)) }()
	if err != nil {
		return err
	}
	url, err := container.ConnectionString(ctx, "sslmode=disable")
	if err != nil {
		return err
	}
	fmt.Fprintln(output, url)
	_, err = io.Copy(io.Discard, input)
	return err
}

// probe looks for Docker from a goroutine, because the library's discovery can
// panic when there is no engine and hang when one does not answer.
func probe(ctx context.Context) error {
	result := make(chan error, 1)
	go func() {
		defer func() {
			if reason := recover(); reason != nil {
				result <- fmt.Errorf("%v", reason)
			}
		}()
		provider, err := testcontainers.NewDockerProvider()
		if err == nil {
			err = provider.Health(ctx)
		}
		result <- err
	}()
	select {
	case err := <-result:
		return err
	case <-time.After(probeLimit):
		return fmt.Errorf("no answer in %s", probeLimit)
	}
}
