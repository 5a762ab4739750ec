package main

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"sync/atomic"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"
)

// serveMetrics answers /healthz and /metrics until ctx ends. It starts before
// the archive is open, so that a daemon that is waiting can say so.
func serveMetrics(ctx context.Context, address string, open *atomic.Pointer[service], log *slog.Logger) error {
	registry := prometheus.NewRegistry()
	registry.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}),
		archiveMetrics{open})
	routes := http.NewServeMux()
	routes.Handle("GET /metrics", promhttp.HandlerFor(registry, promhttp.HandlerOpts{MaxRequestsInFlight: 4}))
	routes.HandleFunc("GET /healthz", func(w http.ResponseWriter, r *http.Request) {
		if open.Load().healthy(r.Context()) {
			fmt.Fprintln(w, "ok")
		} else {
			http.Error(w, "the database does not answer", http.StatusServiceUnavailable)
		}
	})

	listener, err := net.Listen("tcp", address)
	if err != nil {
		return fmt.Errorf("serve metrics: %w", err)
	}
	log.Info("serving health and metrics", "address", listener.Addr().String())
	server := &http.Server{Handler: routes, ReadTimeout: 10 * time.Second, WriteTimeout: 30 * time.Second, IdleTimeout: 2 * time.Minute}
	defer context.AfterFunc(ctx, func() { _ = server.Close() })()
	if err := server.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
		return fmt.Errorf("serve metrics: %w", err)
	}
	return nil
}

// archiveMetrics are those that need the archive. It describes none in advance,
// which lets them appear once it is open.
type archiveMetrics struct{ open *atomic.Pointer[service] }

func (archiveMetrics) Describe(chan<- *prometheus.Desc) {}

func (m archiveMetrics) Collect(out chan<- prometheus.Metric) {
	s, up := m.open.Load(), 0.0
	if s.healthy(context.Background()) {
		up = 1
	}
	out <- prometheus.MustNewConstMetric(prometheus.NewDesc("fieldbook_database_up", "Whether the database answers.", nil, nil),
		prometheus.GaugeValue, up)
	if s != nil {
		s.queue.Metrics().Collect(out)
	}
}
