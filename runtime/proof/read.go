package proof

import (
	"bufio"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"runtime"
	"sync"
	"sync/atomic"
)

// line is one of the file's, on its way through the checks.
type line struct {
	text    []byte
	entry   entry
	confirm func(*frame)
	reason  refusal
}

// read checks the file in batches. The lines of one are parsed at once, taken in order, and then confirmed at once.
func (f *file) read(ctx context.Context, certificate io.Reader) error {
	input, err := decompressed(certificate)
	if err != nil {
		return &Error{Line: 1, Reason: "cannot read it: " + err.Error()}
	}
	count := 0
	for err == nil {
		var batch []*line
		batch, err = nextBatch(input)
		if f.check(ctx, batch); ctx.Err() != nil {
			return ctx.Err()
		}
		for _, l := range batch {
			if count++; l.reason != "" {
				return &Error{count, l.entry.rule, l.entry.id, string(l.reason)}
			}
		}
	}
	switch {
	case !errors.Is(err, io.EOF):
		return &Error{Line: count + 1, Reason: "cannot read it: " + err.Error()}
	case f.stage != afterDone:
		return &Error{Line: count + 1, Reason: "the certificate is cut off before its last line"}
	}
	return nil
}

func (f *file) check(ctx context.Context, batch []*line) {
	onAllCores(ctx, batch, func(l *line, _ *frame) { l.entry.read(l.text) })
	for i, l := range batch {
		if l.reason == "" && ctx.Err() == nil {
			l.reason = attempt(func() { l.confirm = f.take(&l.entry) })
		}
		if l.reason != "" {
			batch = batch[:i]
			break
		}
	}
	onAllCores(ctx, batch, func(l *line, last *frame) {
		if l.confirm != nil {
			l.confirm(last)
		}
	})
}

// onAllCores does a job on each line. Once one is refused, later ones may be left out.
func onAllCores(ctx context.Context, batch []*line, job func(*line, *frame)) {
	var next atomic.Int64
	var cores sync.WaitGroup
	for range min(runtime.GOMAXPROCS(0), len(batch)) {
		cores.Go(func() {
			var last frame
			for i := next.Add(1) - 1; i < int64(len(batch)) && ctx.Err() == nil; i = next.Add(1) - 1 {
				if batch[i].reason = attempt(func() { job(batch[i], &last) }); batch[i].reason != "" {
					next.Store(int64(len(batch)))
				}
			}
		})
	}
	cores.Wait()
}

func decompressed(r io.Reader) (*bufio.Reader, error) {
	const bufferBytes, gzipMagic = 1 << 16, "\x1f\x8b"
	input := bufio.NewReaderSize(r, bufferBytes)
	head, err := input.Peek(len(gzipMagic))
	if string(head) != gzipMagic {
		if errors.Is(err, io.EOF) {
			err = nil
		}
		return input, err
	}
	plain, err := gzip.NewReader(input)
	return bufio.NewReaderSize(plain, bufferBytes), err
}

// nextBatch returns some whole lines, and the error that follows them.
func nextBatch(input *bufio.Reader) (batch []*line, err error) {
	const mostLines, mostBytes = 1 << 10, 1 << 21
	for size := 0; err == nil && len(batch) < mostLines && size < mostBytes; {
		var text []byte
		if text, err = nextLine(input); len(text) > 0 && (err == nil || errors.Is(err, io.EOF)) {
			batch, size = append(batch, &line{text: text}), size+len(text)
		}
	}
	return batch, err
}

func nextLine(input *bufio.Reader) (text []byte, err error) {
	for err = bufio.ErrBufferFull; errors.Is(err, bufio.ErrBufferFull); {
		var piece []byte
		if piece, err = input.ReadSlice('\n'); len(text)+len(piece) > maxLineBytes {
			return nil, fmt.Errorf("the line passes the limit of %d MiB", maxLineBytes>>20)
		}
		text = append(text, piece...)
	}
	return text, err
}
