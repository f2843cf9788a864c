(* The masks and the hills of Grey.v are the pixels up to some rank, and the number of peaks is unique. *)
From Coq Require Import ssreflect Bool List NArith QArith Lia Lqa.
From Homcert Require Import Pixels Points PointFacts Frame FrameFacts Objects Grey Grid Reading.
Import ListNotations.

Lemma stays_high_iff P top h : stays_high P top h = true <-> top <= h \/ top - h < P.
Proof.
rewrite orb_true_iff negb_true_iff -not_true_iff_false !Qle_bool_iff.
by split=> -[?|?]; auto; right; lra.
Qed.

Lemma cutoff (test : N -> bool) n : (forall r s, r <= s < n -> test s = true -> test r = true)%N ->
  exists m, (m <= n /\ forall r, (r <? n) && test r = (r <? m))%N.
Proof.
elim/N.peano_ind: n => [|n IH] closed; first by exists 0%N; split=> // -[].
case passes: (test n).
  by exists (N.succ n); split=> [|r]; [lia | case: N.ltb_spec => // ?; apply: closed passes; lia].
have [r s ?|m [? below]] := IH; first by apply: closed; lia.
exists m; split=> [|r]; rewrite -?below; first lia.
by do 2 case: N.ltb_spec => // ?; [have -> : r = n by lia | lia].
Qed.

Section Peaks.
Variables (g : grey_image) (P : Q).
Local Notation h r := (height (grey_order g) (level_at g r)).

Lemma is_level_never r : is_level g r = (r <? never g)%N.
Proof. by rewrite /never tally_length. Qed.

Lemma same_hill {top p} : is_summit g P top -> is_summit g P p -> on_hill g P top p ->
  h (rank_of g top) == h (rank_of g p) /\ forall q, on_hill g P top q <-> on_hill g P p q.
Proof.
move=> [_ highest] [_ highest'] path; have := highest p path; rewrite /value_at => lower.
have back : on_hill g P p top.
  by apply: connected_within (connected_sym path) => r; rewrite /value_at => -[? ?]; split=> //; lra.
have := highest' top back; rewrite /value_at => higher; split=> [|q]; first by apply: Qle_antisym.
by split=> on; [apply: connected_trans back _ | apply: connected_trans path _];
   apply: connected_within on => r; rewrite /value_at => -[? ?]; split=> //; lra.
Qed.

Lemma summit_on_own_hill {p} : is_summit g P p -> on_hill g P p p.
Proof. by case=> ? _; apply: stay; split=> //; lra. Qed.

Theorem number_of_peaks_unique n n' : number_of_peaks g P n -> number_of_peaks g P n' -> n = n'.
Proof.
suff fewer a b : number_of_peaks g P a -> number_of_peaks g P b -> (a <= b)%nat.
  by move=> one other; apply: PeanoNat.Nat.le_antisymm; auto.
move=> [tops [<- [distinct [/Forall_forall summits single]]]] [others [<- [_ [/Forall_forall summits' cover]]]].
have matched p : In p tops -> exists q, In q others /\ is_summit g P q /\ on_hill g P q p.
  by move/summits/cover => [q [[? ?] _]]; exists q; auto.
have apart p p' q : In p tops -> In p' tops -> is_summit g P q -> on_hill g P q p -> on_hill g P q p' -> p = p'.
  move=> here there top /(same_hill top (summits p here)) [_ ->] path.
  have [r [_ only]] := single p' (summits p' there).
  by rewrite -(only p) ?(only p') //; split=> //; apply/summit_on_own_hill/summits.
elim: distinct others matched apart {summits summits' single cover} => /= [|p rest fresh _ IH] others matched apart.
  lia.
have [q [/(in_split _ _) [front [back split]] [top hill]]] := matched p (or_introl eq_refl).
suff: (length rest <= length (front ++ back))%nat by rewrite split !app_length /=; lia.
apply: IH => [r later|]; last by eauto.
have [q' [+ [top' hill']]] := matched r (or_intror later); rewrite split in_app_iff => -[?|[same|?]].
2: by case: fresh; rewrite (apart p r q) //; auto; rewrite same.
all: by exists q'; rewrite in_app_iff; auto.
Qed.

Hypothesis in_order : falling (grey_order g) (grey_levels g) = true.

Lemma heights_fall r s : (r < s < never g)%N -> h s < h r.
Proof.
rewrite /never tally_length /level_at => between.
have : (N.to_nat r < N.to_nat s < length (grey_levels g))%nat by lia.
elim: (grey_levels g) in_order (N.to_nat r) (N.to_nat s) {between} => [|a [|b l] IH] + i [|j] inside.
all: simpl in inside; try lia.
rewrite [falling _ _]/=; case above: (Qle_bool _ _) => // /IH {}IH.
case: i inside => [|i] inside; last by apply: IH => /=; lia.
have first : height (grey_order g) b < height (grey_order g) a by apply: Qnot_le_lt => /Qle_bool_iff; rewrite above.
by case: j inside => // j ?; apply: Qlt_trans first; apply: (IH O (S j)) => /=; lia.
Qed.

Lemma heights_by_rank r s : (r < never g)%N -> (s < never g)%N -> h s <= h r <-> (r <= s)%N.
Proof.
move=> ? ?; have [?|[->|?]] := N.lt_trichotomy r s.
- have := heights_fall r s; split; [lia | move=> _; apply: Qlt_le_weak; auto].
- by split=> _; [lia | lra].
- have : h r < h s by apply: heights_fall.
  by split=> ?; [lra | lia].
Qed.

Lemma mask_cutoff T :
  exists m, (m <= never g /\ forall r, is_level g r && is_in (grey_order g) T (level_at g r) = (r <? m))%N.
Proof.
have [r s between|m [? below]] := cutoff (fun r => is_in (grey_order g) T (level_at g r)) (never g).
  have : h s <= h r by apply/heights_by_rank; lia.
  by case: grey_order => /=; rewrite ?negb_true_iff -?not_true_iff_false !Qle_bool_iff; lra.
by exists m; split=> // r; rewrite is_level_never.
Qed.

(* The hills of the tops of rank s go down to the rank t. *)
Definition is_foot (s t : N) : Prop :=
  (s <= t < never g)%N /\ forall r, is_level g r && stays_high P (h s) (h r) = (r <=? t)%N.

Lemma foot_exists s : (s < never g)%N -> exists t, is_foot s t.
Proof.
move=> level; have [r r' between|m [? below]] := cutoff (fun r => stays_high P (h s) (h r)) (never g).
  have : h r' <= h r by apply/heights_by_rank; lia.
  by rewrite !stays_high_iff; lra.
have own : (s < m)%N by rewrite -N.ltb_lt -below andb_true_iff N.ltb_lt stays_high_iff; split=> //; lra.
exists (N.pred m); split=> [|r]; first lia.
by rewrite is_level_never below; apply/eq_true_iff_eq; rewrite N.ltb_lt N.leb_le; lia.
Qed.

Lemma hill_is_object {top t} : is_foot (rank_of g top) t ->
  forall q, on_hill g P top q <-> connected (grey_connectivity g) (foreground (mask_up_to g t)) top q.
Proof.
move=> [_ foot] q; split; apply: connected_within => r.
all: by rewrite foreground_where -foot andb_true_iff stays_high_iff /enters /value_at; tauto.
Qed.

Lemma summit_is_earliest {p t} : is_foot (rank_of g p) t -> is_summit g P p <-> foreground (mask_up_to g t) p /\
  forall q, connected (grey_connectivity g) (foreground (mask_up_to g t)) p q -> (rank_of g p <= rank_of g q)%N.
Proof.
move=> foot; have [between _] := foot; rewrite /is_summit /enters is_level_never foreground_where N.ltb_lt N.leb_le.
split=> -[[? ?] highest]; (split; first by split=> //; lia) => q path.
  have /connected_inside /foreground_where [_ /N.leb_le ?] := path.
  by apply/heights_by_rank; [lia | lia | apply/highest/(hill_is_object foot)].
move/(hill_is_object foot): path => path; have /connected_inside /foreground_where [_ /N.leb_le ?] := path.
by apply/heights_by_rank; [lia | lia | apply: highest].
Qed.

End Peaks.
