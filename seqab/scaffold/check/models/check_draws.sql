-- Chances for each person to act, from a day before their exposure to three days after. Treated people take more of them.
with chances as (
    select *, mod((unit_id * 131 + chance * 7919) * (unit_id + chance * 31 + 17), 1009) as draw
    from ({{ seqab.with_elements(ref('check_people'), seqab.integer_array(0, 11), 'chance') }}) as people
)

select unit_id, account_id, draw, exposed_us + (chance - 3) * 28800000000 + draw * 7000003 as time_us
from chances
where mod(draw * 37, 100) < 35 + case when chance > 2 then 30 * is_treated else 0 end
