-- What units did: unit_id, event_name, event_at, and event_value for sums.
-- Replace data/events.csv with your own CSV, Excel or Parquet file, or select from your own table.
select *
from {{ seqab.read_files('data/events', ids=['unit_id'], names=['event_name'], times=['event_at'], numbers=['event_value']) }}
