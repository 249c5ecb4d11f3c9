-- Who saw which arm, and when: experiment_id, unit_id, arm, exposed_at. Repeats are fine.
-- Replace data/exposures.csv with your own CSV, Excel or Parquet file, or select from your own table.
select *
from {{ seqab.read_files('data/exposures', ids=['unit_id'], names=['experiment_id', 'arm'], times=['exposed_at']) }}
