-- Ids and names that almost match, such as 007 and 7, or Order and order.
{{ seqab.near_misses(ref('exposures'), ref('events')) }}
