{{ config(enabled=seqab.keeps_state(), materialized='seqab_state') }}

-- Settled first exposures, and a second row for a unit that later turned up in another arm.
{% set units = ref('seqab_int_units') %}

select
    build_id,
    {{ seqab.group_columns() }},
    unit_id as {{ seqab.state_unit_column() }},
    exposed_us,
    is_multi_arm,
    is_retraction
from {{ units }}
where exposed_us < {{ seqab.batch().settled_us }}
