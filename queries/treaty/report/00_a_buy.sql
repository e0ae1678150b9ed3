-- Buy {programme}, with {words}, for a premium of {premium}.
-- headline: yes
-- needs: search_candidates
SELECT programme, words, premium FROM programme_search JOIN search_candidates USING (programme) WHERE rank = 1
