(* The complex that `derive` returns has the Betti numbers of the one that it was given. *)
From Coq Require Import NArith Lia.
From Coq Require List.
From mathcomp Require Import all_ssreflect ssralg zmodp matrix.
From Homcert Require Import Betti CompactStep Sparse Dense Complex Differential.
From Homcert Require Import Flow FlowSoundness Compact.
Import GRing.Theory.
Set Implicit Arguments.
Unset Strict Implicit.
Local Open Scope ring_scope.

Lemma recall_same A C (F : nat -> A) k : recall F (each_degree_of C F) k = F k.
Proof.
rewrite /recall /each_degree_of -[k in RHS]add0n.
case found: (List.nth_error _ k) => [value|//].
elim: (degrees C) k 0%N found => [|count IH] [|k] from //=; first by rewrite addn0 => [[]].
by rewrite -addSnnS; apply: IH.
Qed.

Lemma nth_tabulated A (F : nat -> A) default count k :
  List.nth k (List.map F (List.seq 0 count)) default = if (k < count)%N then F k else default.
Proof.
rewrite -[k in F k]add0n; elim: count k 0%N => [|count IH] [|k] from //=; first by rewrite addn0.
by rewrite IH addSnnS.
Qed.

Lemma no_cells_past C k : (degrees C <= k)%N -> dimension C k = 0%N.
Proof. by move/leP => past; rewrite /dimension /cells_in List.nth_overflow. Qed.

Lemma degree_of_cell C k (s : 'I_(dimension C k)) : (k < degrees C)%N.
Proof. by rewrite ltnNge; apply: contraTN (ltn_ord s) => /no_cells_past {2}->. Qed.

Lemma all_degrees_sound C test k : all_degrees_of C test -> (k < degrees C)%N -> test k.
Proof. by case/(each_degree k) => // /leP; rewrite leqNgt => /negbTE ->. Qed.

Lemma key_in_range (a n : N) : (a <? n)%num -> exists s : 'I_(N.to_nat n), key a = cell s.
Proof.
move/N.ltb_lt => below; have inside : (N.to_nat a < N.to_nat n)%N by apply/ltP; lia.
by exists (Ordinal inside); apply/eqP; rewrite key_cell.
Qed.

Lemma cell_inj : injective cell.
Proof. by move=> i j /eqP; rewrite cell_eq => /eqP. Qed.

Section Derivation.
Variables (C : complex) (field : seq pairs).

Local Notation n := (dimension C).
Let d := loaded (boundary C).
Let marked k := mark_pairs (pairs_below field k) (pairs_in field k).
Let critical k := unpaired_cells (cells_in C k) (marked k).1.
Let start k := number_critical (marked k).1 (critical k).
Let followed k := follow_paths (d k) (sources_of (pairs_in field k)) (critical k.+1) (start k).

Definition derived : complex :=
  Complex (each_degree_of C (fun k => count_of (critical k)))
          (List.map (fun k => entries_of (fun c => flow (followed k) (d k c)) (critical k.+1))
                    (List.seq 0 (degrees C - 1)%coq_nat)).

Lemma derive_checks C' : derive true C d field = Derived C' ->
  C' = derived /\ forall k, (k < degrees C)%N ->
  [/\ (marked k).2, units (cells_in C k) (cells_in C k.+1) (d k) (pairs_in field k)
    & paths_ended (d k) (sources_of (pairs_in field k)) (critical k.+1) (followed k)].
Proof.
rewrite /derive; case: ifP => // /all_degrees_sound paired; case: ifP => // /all_degrees_sound ended [<-].
split=> [|k inside].
  by congr Complex; apply: List.map_ext => k; rewrite !recall_same.
by have := paired k inside; have := ended k inside; rewrite !recall_same => ? /andP [].
Qed.

Hypothesis checked : forall k, (k < degrees C)%N ->
  [/\ (marked k).2, units (cells_in C k) (cells_in C k.+1) (d k) (pairs_in field k)
    & paths_ended (d k) (sources_of (pairs_in field k)) (critical k.+1) (followed k)].

Local Notation m := (dimension derived).

Let paired k (s : 'I_(n k)) (t : 'I_(n k.+1)) :=
  has (fun p => (key p.1 == cell s) && (key p.2 == cell t)) (pairs_in field k).
Local Notation is_source := (is_source paired).
Local Notation is_target := (is_target paired).

Lemma entry_of_d k s t : differential C k s t = coefficient (d k (cell t)) (cell s).
Proof. by rewrite differential_dense mxE. Qed.

Lemma listed_pair k p : (k < degrees C)%N -> p \in pairs_in field k ->
  exists (s : 'I_(n k)) (t : 'I_(n k.+1)),
    [/\ key p.1 = cell s, key p.2 = cell t, paired s t & occurs_oddly (cell s) (d k (cell t))].
Proof.
case/checked => _ /allP /(_ p) + _ listed => /(_ listed); case: p listed => a b listed.
case/andP => /andP [/key_in_range [s ks] /key_in_range [t kt]]; rewrite ks kt => unit.
by exists s, t; split=> //; apply/hasP; exists (a, b); rewrite //= ks kt !eqxx.
Qed.

Lemma paired_marked k s t : @paired k s t ->
  [/\ mark_of (marked k).1 (cell s) = Waiting (cell t), occurs_oddly (cell s) (d k (cell t))
    & ~~ pending (followed k) (cell s)].
Proof.
have inside := degree_of_cell s; case/hasP => p listed /andP [/eqP <- /eqP <-].
have [/mark_pairs_sound [sources _ _] _ /andP [/allP ended _]] := checked inside.
have [s' [t' [ks kt _ unit]]] := listed_pair inside listed.
by split; [apply: sources | rewrite ks kt | apply/ended/source_listed].
Qed.

Lemma target_listed k (s : 'I_(n k)) : is_target s = (cell s \in target_keys (pairs_below field k)).
Proof.
case: k s => [//|k] t; apply/existsP/mapP => [[s /hasP [p listed /andP [_ /eqP <-]]]|[p listed same]].
  by exists p.
have [s [t' [_ kt st _]]] := listed_pair (ltnW (degree_of_cell t)) listed.
by exists s; rewrite /paired same kt.
Qed.

Lemma target_marked k (s : 'I_(n k)) : is_target s -> mark_of (marked k).1 (cell s) = Flows [::].
Proof.
by rewrite target_listed; have [/mark_pairs_sound [_ + _] _ _] := checked (degree_of_cell s); apply.
Qed.

(* A mark is that of a source, of a target, or of neither. *)
Lemma mark_cases k c : (k < degrees C)%N ->
  [\/ exists (s : 'I_(n k)) t, c = cell s /\ paired s t,
      mark_of (marked k).1 c = Flows [::] /\ c \in target_keys (pairs_below field k)
    | mark_of (marked k).1 c = Unpaired].
Proof.
move=> inside; have [/mark_pairs_sound [_ targets others] _ _] := checked inside.
have [/mapP [p /(listed_pair inside) [s [t [-> _ st _]]] ->]|no_source] := boolP (c \in source_keys (pairs_in field k)).
  by apply: Or31; exists s, t.
have [target|no_target] := boolP (c \in target_keys (pairs_below field k)).
  by apply: Or32; rewrite targets.
by apply: Or33; apply: others.
Qed.

Lemma critical_uniq k : uniq (critical k).
Proof. by rewrite /critical unpaired_cells_filter filter_uniq // (map_inj_uniq cell_inj) iota_uniq. Qed.

Lemma critical_listed k c :
  reflect (exists2 s : 'I_(n k), c = cell s & mark_of (marked k).1 c = Unpaired) (c \in critical k).
Proof.
rewrite /critical unpaired_cells_filter mem_filter; apply: (iffP andP) => [[+ /mapP [i]]|[s same ->]].
  by rewrite mem_iota /= add0n => + inside same; case: (mark_of _ _) => // _; exists (Ordinal inside).
by split=> //; rewrite same map_f // mem_iota /= add0n.
Qed.

Lemma critical_size k : size (critical k) = m k.
Proof.
rewrite /dimension /cells_in /= nth_tabulated; case: ltnP => [_|/no_cells_past none].
  by rewrite count_of_size.
by rewrite /critical unpaired_cells_filter -/(n k) none.
Qed.

Lemma numbered k (j : 'I_(m k)) : {s : 'I_(n k) | nth xH (critical k) j = cell s}.
Proof.
apply: sig_eqW; have /critical_listed [s same _] : nth xH (critical k) j \in critical k.
  by rewrite mem_nth ?critical_size.
by exists s.
Qed.

Let critical_cell k (j : 'I_(m k)) : 'I_(n k) := sval (numbered j).
Lemma critical_nth k j : cell (@critical_cell k j) = nth xH (critical k) j.
Proof. exact/esym/(svalP (numbered j)). Qed.

Lemma critical_number k c : c \in critical k ->
  exists2 j : 'I_(m k), c = cell (critical_cell j) & index c (critical k) = j.
Proof.
move=> listed; have inside : (index c (critical k) < m k)%N by rewrite -critical_size index_mem.
by exists (Ordinal inside); rewrite // critical_nth nth_index.
Qed.

Lemma start_mark k c : mark_of (start k) c =
  if c \in critical k then Flows [:: cell (index c (critical k))] else mark_of (marked k).1 c.
Proof. exact/number_critical_sound/critical_uniq. Qed.

Lemma starts_waiting k s t : @paired k s t -> awaited (mark_of (start k) (cell s)) = Some (cell t).
Proof.
by case/paired_marked => waits _ _; rewrite start_mark; case: critical_listed => [[_ _]|_]; rewrite waits.
Qed.

Lemma is_admissible : admissible (differential C) paired critical_cell.
Proof.
split=> [k|k s /existsP [t /paired_marked [waits _ _]]|k i j same|k s].
- split=> [s t t' /starts_waiting + /starts_waiting|s t /paired_marked [_ unit _]|s].
  + by move=> -> [/cell_inj /val_inj].
  + by rewrite entry_of_d occurs_oddly_sound unit.
  have [/existsP [t /paired_marked [_ _ ended]]|unpaired] := boolP (is_source s); last first.
    by constructor => r [t [st _ _]]; case/existsP: unpaired; exists t.
  have := pending_ends (follow_paths_true _ _ _ _) ended; move same: (cell s) => c ends.
  elim: ends s same {t ended} => {}c _ IH s same; constructor => r [t [st other face]].
  apply: (IH (cell r)); last by []; exists (cell t); first by rewrite -same; apply: starts_waiting.
  by rewrite without_filter mem_rev mem_filter -same cell_eq other coefficient_listed // -entry_of_d.
- by apply/negP => /target_marked; rewrite waits.
- apply/val_inj/eqP; rewrite -(nth_uniq xH _ _ (critical_uniq k)) ?critical_size ?ltn_ord //.
  by rewrite -!critical_nth same.
apply/codomP/andP => [[j same]|[no_source no_target]].
  have /critical_listed [_ _ unpaired] : cell s \in critical k.
    by rewrite same critical_nth mem_nth ?critical_size.
  by split; apply/negP; [case/existsP => t /paired_marked [] | move/target_marked]; rewrite unpaired.
suff /critical_number [j /cell_inj /val_inj -> _] : cell s \in critical k by exists j.
apply/critical_listed; exists s => //.
case: (mark_cases (cell s) (degree_of_cell s)) => [[r [t [/cell_inj /val_inj <- st]]]|[_]|//].
  by case/existsP: no_source; exists t.
by rewrite -target_listed (negbTE no_target).
Qed.

Section Row.
Variables (f : forall k, 'M['F_2]_(m k, n k)) (k : nat) (i : 'I_(m k)).
Hypothesis whole : flow_on (differential C) paired critical_cell (fun _ => xpredT) f.

(* Row i of the flow, by the cells' keys. *)
Let row c := \sum_s f k i s * (c == cell s)%:R.

Lemma row_cell (s : 'I_(n k)) : row (cell s) = f k i s.
Proof.
rewrite /row (bigD1 s) //= eqxx mulr1 big1 ?addr0 // => r other.
by rewrite cell_eq val_eqE eq_sym (negbTE other) mulr0.
Qed.

Lemma row_boundary (t : 'I_(n k.+1)) : \sum_(c <- d k (cell t)) row c = (f k *m differential C k) i t.
Proof. by rewrite exchange_big mxE; apply: eq_bigr => s _; rewrite entry_of_d mulr_sumr. Qed.

Lemma row_solves : (k < degrees C)%N -> solves (d k) (start k) (cell i) row.
Proof.
move=> inside; split=> c x; rewrite start_mark.
  case: ifP => [/critical_number [j -> ->] [<-]|_].
    by rewrite row_cell (flow_of_critical whole) /coefficient big_seq1 cell_eq eq_sym.
  case: (mark_cases c inside) => [[s [t [-> /paired_marked [-> _ _]]]]|[-> target] [<-]|->] //.
  rewrite coefficient_nil; apply: big1 => s _; case: eqP => [same|]; last by rewrite mulr0.
  by rewrite (flow_of_target whole) ?mul0r // target_listed -same.
case: ifP => // _; case: (mark_cases c inside) => [[s [t [-> st]]]|[->]|->] //.
have [-> unit _ [<-]] := paired_marked st; have := flow_of_source whole i isT st.
rewrite -row_boundary without_filter (perm_big _ (permEl (perm_rev _))) big_filter.
rewrite [X in X = 0](bigID (fun r => r == cell s)) /=.
have -> : \sum_(r <- d k (cell t) | r == cell s) row r = row (cell s).
  rewrite -[RHS]mul1r -[1]/(true%:R) -[in RHS]unit -occurs_oddly_sound mulr_suml big_mkcond.
  by apply: eq_bigr => r _; case: eqP => [->|]; rewrite ?mul1r ?mul0r.
by move=> cancels; apply: (addrI (row (cell s))); rewrite cancels self_cancels.
Qed.

Lemma derived_entry j :
  differential derived k i j = (f k *m differential C k) i (critical_cell j).
Proof.
have above := degree_of_cell (critical_cell j); have inside := ltnW above.
rewrite /differential [boundary _]/= nth_tabulated minusE subn1 ltn_predRL above.
rewrite entries_of_sound ?critical_size // -row_boundary critical_nth.
apply: (flow_solves (follow_paths_true _ _ _ _) _ (row_solves inside)).
by have [_ _ /andP [_ /allP]] := checked inside; apply; rewrite mem_nth ?critical_size.
Qed.

End Row.

Lemma derived_keeps_betti : is_complex (differential C) ->
  is_complex (differential derived) /\ forall k, betti (differential C) k = betti (differential derived) k.
Proof.
move=> dd; have [f whole] := flow_exists is_admissible.
by apply: (compact_step_keeps_betti dd is_admissible whole) => k i j; apply: derived_entry.
Qed.

End Derivation.

Theorem derive_sound C field C' :
  is_complex (differential C) -> derive true C (loaded (boundary C)) field = Derived C' ->
  is_complex (differential C') /\ forall k, betti (differential C) k = betti (differential C') k.
Proof. by move=> dd /derive_checks [-> checked]; apply: derived_keeps_betti. Qed.
