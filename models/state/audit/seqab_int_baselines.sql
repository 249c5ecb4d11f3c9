{{ config(enabled=seqab.keeps_state(), materialized='ephemeral') }}

-- The tallies, with whether the user has asked to take in each loss. What is stored of a day stays, unless that day
-- `is_fresh`.
{% set needs = ref('seqab_int_needs') %}
{% set tallies = ref('seqab_int_tallies') %}
{% set fates = ref('seqab_int_fates') %}

{% set accepts_loss = seqab.setting('accept_loss') | lower %}

-- Even with seqab_accept_loss, a build that goes on must know that its rows are gone.
with held as (
    select distinct tallies.input, tallies.raw_name, tallies.day
    from {{ needs }} as needs
    inner join {{ fates }} as fates on {{ seqab.same('needs', 'fates', seqab.piece_key()) }}
    inner join {{ tallies }} as tallies on {{ seqab.same('needs', 'tallies', 'input, name') }}
    where
        {{ accepts_loss }} and fates.fate in ('resumed', 'frozen')
        and tallies.is_settled and tallies.day between needs.first_day and needs.last_day
),

judged as (
    select
        tallies.*,
        tallies.is_scanned and coalesce(
            (tallies.loss = 'removed' and {{ seqab.is_full_refresh() | lower }})
            or (tallies.loss is not null and {{ accepts_loss }} and held.day is null),
            false
        ) as is_reset
    from {{ tallies }} as tallies
    left join held on {{ seqab.same('tallies', 'held', 'input, raw_name, day') }}
)

select *, is_scanned and (loss is null or is_reset) as is_fresh from judged
