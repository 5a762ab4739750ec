package queue

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/base64"
	"encoding/hex"
	"net/http"
	"strconv"
	"strings"
	"time"
)

// headers returns those of one attempt at a delivery: fieldbook's own, and
// those of Standard Webhooks 1.0, for which receivers can find libraries.
func (h Webhook) headers(delivery string, attempted time.Time, body []byte) http.Header {
	timestamp := strconv.FormatInt(attempted.Unix(), 10)
	header := http.Header{}
	header.Set("Content-Type", "application/json")
	header.Set("User-Agent", "fieldbook")
	header.Set("Fieldbook-Delivery", delivery)
	header.Set("Webhook-Id", delivery)
	header.Set("Webhook-Timestamp", timestamp)
	if h.Secret != "" {
		header.Set("Fieldbook-Signature", "sha256="+hex.EncodeToString(sign([]byte(h.Secret), body)))
		signed := append([]byte(delivery+"."+timestamp+"."), body...)
		header.Set("Webhook-Signature", "v1,"+base64.StdEncoding.EncodeToString(sign(h.standardKey(), signed)))
	}
	return header
}

// standardKey decodes a secret in the standard's form. Any other is its own key.
func (h Webhook) standardKey() []byte {
	if encoded, ok := strings.CutPrefix(h.Secret, "whsec_"); ok {
		if key, err := base64.RawStdEncoding.DecodeString(strings.TrimRight(encoded, "=")); err == nil && len(key) > 0 {
			return key
		}
	}
	return []byte(h.Secret)
}

func sign(key, message []byte) []byte {
	mac := hmac.New(sha256.New, key)
	mac.Write(message)
	return mac.Sum(nil)
}
