-- One person arrives every 16 minutes from 2026-03-02. All else follows from a person's number, by whole numbers only.
with numbers as (
    select cast(person as bigint) as unit_id
    from ({{ seqab.with_elements('(select 1 as one)', seqab.integer_array(1, 720), 'person') }}) as people
)

select
    unit_id,
    'account ' || {{ seqab.as_text('unit_id') }} as account_id,
    mod(mod(unit_id * unit_id * 31 + unit_id * 7, 1009), 2) as is_treated,
    case when mod(unit_id, 7) > 0 then 'free' end as plan,
    1772409600000000 + unit_id * 960000001 as exposed_us,
    case when mod(unit_id, 5) > 0 then {{ seqab.to_timestamp('1772409600000000 + (unit_id - 90) * 960000000') }} end as joined_at
from numbers
