{{ config(enabled=seqab.keeps_state()) }}

-- This run's batch. What happened before `read_from_us` is in the state, which is NULL if the run starts afresh.
-- What happens before `settled_us` is too old to change, and goes into the state now.
-- It is read only after seqab_int_run has shut out any earlier run that is still going.
-- depends_on: {{ ref('seqab_int_run') }}
{% do seqab.prepare_state() %}
{% set batch = seqab.batch_after(seqab.last_commit(seqab.state_table('ledger'))) %}

{% set types = dict.fromkeys(['batch_id', 'read_from_us', 'stored_until_us', 'settled_us'], 'bigint') %}
select * from ({{ seqab.literal_rows(dict(types, exposures_name='text', events_name='text'), [batch]) }}) as batch
