{{ config(enabled=seqab.keeps_state(), materialized='ephemeral') }}

-- Stored numbers that should be built again, and cannot be.
{% set builds = ref('seqab_int_builds') %}
{% set frozen = ref('seqab_int_frozen') %}

with outdated as (
    select experiment_id, name as metric_id, outdated from {{ builds }}
    where kind = 'stream'
    union all
    select experiment_id, {{ seqab.as_text('null') }} as metric_id, outdated from {{ frozen }}
    where wanted_fingerprint is not null
),

explained as (
    select
        experiment_id,
        metric_id,
        coalesce(', metric "' || metric_id || '"', '') as which,
        case outdated
            when 'ratio' then 'a cap or floor clipped the numerator of a ratio and not its denominator'
            when 'days' then 'events were read as exact times where they are now read as days, or the reverse'
            when 'rows' then 'rows that are now counted were left out for their time or value'
        end as cause
    from outdated
    where outdated <> ''
)

select {{ seqab.problem('raw_rows_gone',
    'Experiment "{experiment_id}" cannot be built again, because some of its exposures or events are no longer
    in the inputs. Its results stay as they were when it was frozen. Undo the edit, or restore the rows and run
    with --full-refresh.', 'experiment_id') }}
from {{ frozen }}
where is_refused

union all

select {{ seqab.problem('raw_rows_gone',
    'The stored results of experiment "{experiment_id}"{which} may be wrong: {cause}. They cannot be built again,
    because some of their rows are no longer in the inputs. Restore the rows and run with --full-refresh, or do not
    rely on them.', 'experiment_id', 'metric_id') }}
from explained
