{{ config(enabled=seqab.keeps_state(), materialized='seqab_state') }}

-- Settled first exposures, and a second row for a unit that later turned up in another arm.
select
    build_id,
    {{ seqab.cell_columns() }},
    unit_id as {{ seqab.state_unit_column() }},
    exposed_us,
    is_multi_arm,
    is_retraction
from {{ ref('seqab_int_new_units') }}
where exposed_us < {{ seqab.batch().settled_us }}
