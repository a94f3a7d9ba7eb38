package main

// pruneLogs keeps the flights' logs within the config's limit. A failure does not spoil the flight that it follows.
func (a *app) pruneLogs() {
	const bytesAMB = 1_000_000
	limitMB := a.config.MaxLogsMB
	if limitMB == 0 {
		return
	}
	flights, err := a.store.PruneLogs(int64(limitMB) * bytesAMB)
	if flights > 0 {
		a.log.Info().Int("flights", flights).Msgf("deleted the oldest logs, to stay within max_logs_mb (%d)", limitMB)
	}
	if err != nil {
		a.log.Warn().Msgf("old logs cannot be deleted: %v", err)
	}
}
