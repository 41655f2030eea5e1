CREATE INDEX journal_progress ON journal (campaign, seq) WHERE kind = 'progress';
