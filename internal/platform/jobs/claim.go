package jobs

import (
	"context"
	"fmt"
	"time"

	"github.com/google/uuid"

	"pressmark/internal/platform/postgres"
	"pressmark/internal/platform/wait"
)

const (
	renewalsPerLease = 6
	// outageBackoffFactor is the retry delay during an outage, as a multiple of Backoff.
	outageBackoffFactor = 2
	// whereClaimed restricts a statement to a job that this process still has claimed.
	whereClaimed = ` WHERE kind = $1 AND key = $2 AND claim = $3`
	// release ends a claim.
	release = `UPDATE public.jobs SET claim = NULL, lease_until = NULL, again = false, `
	// survived is for an attempt that was interrupted, and so says nothing of earlier deaths.
	survived = `unended = array_remove(unended, $3), `
)

// claim is this process's lease on a job.
type claim struct {
	ID        uuid.UUID
	Kind, Key string
	Attempts  int
	Deaths    int
	Retried   bool
	Taken     time.Time
}

// claimNext counts the attempt and sets the time of the next one beforehand, so a
// job that kills its process backs off like one that fails. It counts the death
// beforehand too, unless the job has yet to wait for its turn alone.
func (r *runner) claimNext(ctx context.Context, kind string) (*claim, error) {
	job := &claim{ID: uuid.New(), Kind: kind, Taken: time.Now()}
	// If this were cancelled half-way, the job would be held with nobody to run it.
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), r.Lease/2)
	defer cancel()
	err := r.DB.QueryRowContext(ctx, `
		UPDATE public.jobs SET claim = $2, again = false, attempts = attempts + 1,
			unended = CASE WHEN cardinality(unended) < $6 THEN unended || $2::uuid ELSE unended END,
			lease_until = now() + make_interval(secs => $3),
			run_at = now() + make_interval(secs => $3 + least($4 * (2 ^ least(attempts, 40) - 1), $5)),
			last_error = CASE WHEN claim IS NULL THEN last_error ELSE 'its process stopped without a result' END
		WHERE kind = $1 AND key = (
			SELECT key FROM public.jobs WHERE kind = $1 AND run_at <= now()
			ORDER BY priority DESC, arrival LIMIT 1 FOR UPDATE SKIP LOCKED)
		RETURNING key, attempts, cardinality(array_remove(unended, $2)), retried`,
		kind, job.ID, r.Lease.Seconds(), r.Backoff.Seconds(), r.MaxBackoff.Seconds(), aloneAfter).
		Scan(&job.Key, &job.Attempts, &job.Deaths, &job.Retried)
	return job, err
}

// keepLease renews a claim until stop is called, during shutdown too. If it
// cannot, it calls lost while some of the lease is left for the job to end in.
func (r *runner) keepLease(ctx context.Context, job *claim, lost func()) (stop func()) {
	interval := r.Lease / renewalsPerLease
	expiry := time.AfterFunc(time.Until(job.Taken.Add(r.Lease-interval)), lost)
	ctx, cancel := context.WithCancel(context.WithoutCancel(ctx))
	go func() {
		for wait.Sleep(ctx, interval, nil) {
			asked := time.Now()
			if held, err := r.renew(ctx, job); held {
				expiry.Reset(time.Until(asked.Add(r.Lease - interval)))
			} else if err == nil {
				lost()
			}
		}
		expiry.Stop()
	}()
	return cancel
}

func (r *runner) renew(ctx context.Context, job *claim) (held bool, err error) {
	result, err := r.leases.ExecContext(ctx, `
		UPDATE public.jobs SET lease_until = now() + make_interval(secs => $4),
			run_at = now() + make_interval(secs => $4) + (run_at - lease_until)`+whereClaimed,
		job.Kind, job.Key, job.ID, r.Lease.Seconds())
	if err != nil {
		return false, err
	}
	rows, err := result.RowsAffected()
	return rows == 1, err
}

// finish removes a job, unless it was queued again while it ran.
func (r *runner) finish(ctx context.Context, job *claim) error {
	if err := r.saveOutcome(ctx, job, `DELETE FROM public.jobs`+whereClaimed+` AND NOT again`); err != nil {
		return err
	}
	return r.saveOutcome(ctx, job, release+`run_at = now(), attempts = 0, unended = '{}', retried = false, last_error = '', arrival = DEFAULT`+whereClaimed)
}

// requeue queues an interrupted job as if it had not been tried.
func (r *runner) requeue(ctx context.Context, job *claim) error {
	return r.saveOutcome(ctx, job, release+survived+`run_at = now(), attempts = attempts - 1`+whereClaimed)
}

func (r *runner) scheduleRetry(ctx context.Context, job *claim, failure error) error {
	delay := r.Backoff
	for i := 1; i < job.Attempts && delay < r.MaxBackoff; i++ {
		delay *= 2
	}
	attempts, deaths := job.Attempts, survived
	if postgres.Outage(failure) != nil { // the job is not at fault, and should run as soon as the outage ends
		delay, attempts = outageBackoffFactor*r.Backoff, max(1, attempts-1)
	} else if job.Deaths < maxDeaths { // it ran to an end, so something else killed those processes
		deaths = `unended = '{}', `
	}
	return r.saveOutcome(ctx, job, release+deaths+`run_at = now() + make_interval(secs => $4), last_error = $5, attempts = $6`+whereClaimed,
		min(delay, r.MaxBackoff).Seconds(), postgres.Storable(fmt.Sprintf("%.2000s", failure.Error())), attempts)
}

// saveOutcome writes an outcome, during shutdown too, and retries transient errors.
func (r *runner) saveOutcome(running context.Context, job *claim, statement string, args ...any) error {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(running), r.Lease)
	defer cancel()
	for args = append([]any{job.Kind, job.Key, job.ID}, args...); ; {
		_, err := r.leases.ExecContext(ctx, statement, args...)
		if err == nil || !postgres.Transient(err) || !wait.Sleep(running, r.Lease/60, nil) {
			return err
		}
	}
}
