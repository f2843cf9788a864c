(* No function of Cancel.v changes the persistent Betti numbers that a stage stands for: those of its
   complex, plus the bars that it has found. *)
From Coq Require Import NArith Lia.
From Coq Require List.
From mathcomp Require Import all_ssreflect ssralg zmodp ssrint matrix mxalgebra.
From Homcert Require Import VectorField Grading Filtered FiltrationRule Persistence Barcode Truncation.
From Homcert Require Import Sparse Dense FlowSoundness Points Cancel Named FlowedSoundness.
Import GRing.Theory.
Set Implicit Arguments.
Unset Strict Implicit.
Local Open Scope ring_scope.

(* The bar is born by the rank s, and dies after t. *)
Definition lasts (s t : nat) (bar : N * N) : bool := (N.to_nat bar.1 <= s)%N && (t < N.to_nat bar.2)%N.

Lemma three_parts n (name : 'I_n -> positive) (field : named_pairs) kept : injective name ->
  perm_eq ((rev (map fst field) ++ map snd field) ++ kept) (codom name) ->
  exists p c (source target : 'I_p -> 'I_n) (critical : 'I_c -> 'I_n),
    [/\ field = codom (fun i => (name (source i), name (target i))), kept = codom (name \o critical),
        injective source /\ injective target, forall i j, source i != target j
      & numbers_unpaired_cells source target critical].
Proof.
have [p [pair ->]] := list_of_ordinals field; have [c [cell ->]] := list_of_ordinals kept.
move=> name_inj; rewrite -catA (perm_catr _ (permEl (perm_rev _))) => same.
have [source sources] : exists e, fst \o pair =1 name \o e.
  by apply: through_names => i; rewrite -(perm_mem same) mem_cat (map_f fst (codom_f _ i)).
have [target targets] : exists e, snd \o pair =1 name \o e.
  by apply: through_names => i; rewrite -(perm_mem same) !mem_cat (map_f snd (codom_f _ i)) orbT.
have [critical cells] : exists e, cell =1 name \o e.
  by apply: through_names => i; rewrite -(perm_mem same) !mem_cat codom_f !orbT.
have {}same : perm_eq (codom source ++ codom target ++ codom critical) (enum 'I_n).
  apply: (perm_map_inj name_inj); move: same; rewrite !map_cat !codomE; move: (enum 'I_p) (enum 'I_c) => pairs others.
  rewrite -![map _ (map _ pairs)]map_comp -[map _ (map _ others)]map_comp.
  by rewrite (eq_map sources) (eq_map targets) (eq_map cells).
have := perm_uniq same; rewrite enum_uniq !cat_uniq has_cat negb_or.
case/and5P => /injectiveP ? /andP [/hasPn no_target /hasPn no_source] /injectiveP ? /hasPn unpaired /injectiveP ?.
exists p, c, source, target, critical; split=> //; [|exact: eq_codom | |split=> // s].
- by apply: eq_codom => i; rewrite -[name _]sources -[name _]targets; apply: surjective_pairing.
- by move=> i j; apply: contraNneq (no_target _ (codom_f _ j)) => <-; apply: codom_f.
have := perm_mem same s; rewrite mem_enum !mem_cat; case: (boolP (s \in codom critical)) => [there _|_].
  by rewrite no_source // unpaired.
by rewrite orbF -negb_or => ->.
Qed.

Lemma codom_enum_val (T : finType) (A : {pred T}) : codom (@enum_val T A) = enum A.
Proof.
rewrite codomE -[RHS](map_tnth_enum (enum_tuple A)); apply: eq_map => i.
by rewrite (tnth_nth (enum_default i)).
Qed.

Section Stages.
Variables (rank : positive -> N) (degree : positive -> nat).

Local Notation level name := (fun i => N.to_nat (rank (name i))).
Local Notation grade name := (fun i => Posz (degree (name i))).

Lemma reduced_splits mirrored n p c (name : 'I_n -> positive) (source target : 'I_p -> 'I_n)
    (critical : 'I_c -> 'I_n) C d' :
  injective name -> live C = codom name -> filtered_complex (among name (faces C)) (level name) (grade name) ->
  injective source -> injective target -> (forall i j, source i != target j) ->
  numbers_unpaired_cells source target critical ->
  reduced rank mirrored C (codom (fun i => (name (source i), name (target i)))) (codom (name \o critical)) = Gives d' ->
  splits (among name (faces C)) (level name) (grade name) source target critical
         (among (name \o critical) (fetch [::] d')).
Proof.
move=> name_inj named complex source_inj target_inj apart numbering; case: mirrored => /=; last first.
  move=> accepted; have [F flows ->] := flowed_result name_inj source_inj target_inj apart numbering accepted.
  have [order ordered] := flowed_order name_inj source_inj apart numbering accepted.
  have [latest [first own falls last]] := flowed_rule accepted.
  apply: (rule_step_splits complex (flowed_field source_inj target_inj apart accepted) ordered numbering flows
                           (reach := level latest)).
  by split=> [i s _ /first|i _|i j _ /andP [_ /falls]|k j _ /last]; rewrite -leb_leq.
have apart' i j : target i != source j by rewrite eq_sym.
have numbering' : numbers_unpaired_cells target source critical by case: numbering => ? ?; split=> // s; rewrite andbC.
rewrite named image_ofE [X in map _ X]codomE -map_comp -codomE.
case accepted: (flowed _ _ _ _) => [//|cofaces] [<-].
rewrite among_transposed; last exact: inj_comp numbering.1.
have [coF + ->] := flowed_result name_inj target_inj source_inj apart' numbering' accepted.
have [order] := flowed_order name_inj target_inj apart' numbering' accepted.
have [_ _ _] := flowed_field target_inj source_inj apart' accepted; have [latest []] := flowed_rule accepted.
rewrite among_transposed //; move: (among _ _) complex => D complex first own falls last units ordered' coflows.
have field : vector_field D source target (fun=> 1) by split=> // i; have := units i; rewrite mxE.
have ordered : topological_order D source target (fun i => (\max_j order j).+1 - order i)%N.
  move=> i j /andP [other face]; apply: ltn_sub2l; first by rewrite ltnS leq_bigmax.
  by apply: ordered'; rewrite /above mxE eq_sym other.
have [F flows] := total_flow field ordered numbering.
rewrite (transposed_flow_agrees field ordered numbering flows coflows).
apply: (mirror_step_splits complex field ordered numbering flows (coreach := level latest)).
split=> [i s _ face|i _|i j _ /andP [_ face]|k j _ face]; rewrite -leb_leq;
  by [apply: first; rewrite mxE | | apply: falls; rewrite mxE | apply: last; rewrite mxE].
Qed.

Variables (k s t : nat).

Definition bars_across (bars : seq (nat * (N * N))) : nat := count (fun bar => (bar.1 == k) && lasts s t bar.2) bars.

Definition stands_for (total : nat) (C : stage) : Prop := exists n (name : 'I_n -> positive),
  [/\ injective name, live C = codom name, filtered_complex (among name (faces C)) (level name) (grade name)
    & (persistent_betti (among name (faces C)) (level name) (grade name) k s t + bars_across (found C))%N = total].

Hypothesis in_order : (s <= t)%N.

Lemma cancel_sound total mirrored field C C' :
  stands_for total C -> cancel rank degree mirrored field C = Gives C' -> stands_for total C'.
Proof.
case=> n [name [name_inj named complex <-]]; rewrite /cancel rev_appendE !image_ofE named.
case left: (leave_out _ _) => [//|kept].
have distinct : uniq (codom name) by apply/injectiveP.
have [p [c [source [target [critical [-> -> [? ?] apart numbering]]]]]] :=
  three_parts name_inj (leave_out_sound distinct left).
case accepted: (reduced _ _ _ _ _) => [//|d'] [<-].
have step := reduced_splits name_inj named complex _ _ apart numbering accepted.
exists c, (name \o critical); split=> //=; [exact: inj_comp numbering.1 | exact: result_filtered (step _ _) |].
rewrite (splitting_persistence complex (step _ _)) // -addnA rev_appendE /bars_across count_cat count_rev.
congr (_ + (_ + _))%N; rewrite /bars_of image_ofE thoseE count_map count_filter codomE count_map.
rewrite -sum1_count big_enum_cond -sum1_card; apply: eq_bigl => i; rewrite inE /= /lasts /= ltb_ltn.
by apply: andb_idr => /and3P [_ born]; apply: leq_ltn_trans (leq_trans born in_order).
Qed.

Lemma cycle_column n (name : 'I_n -> positive) C i j : is_cycle C (name j) -> among name (faces C) i j = 0.
Proof. by rewrite mxE /is_cycle; case: (faces C _); rewrite ?coefficient_nil. Qed.

Lemma cut_sound total top drop_cycles C : (k < top)%N ->
  stands_for total C -> stands_for total (cut degree top drop_cycles C).
Proof.
move=> wanted [n [name [name_inj named complex <-]]]; rewrite /cut thoseE named; set needed := (X in filter X).
pose kept := [pred i | needed (name i)]; pose e : 'I_#|kept| -> 'I_n := enum_val.
have cases i : if i \in kept then (degree (name i) <= top)%N
               else (top < degree (name i))%N || (degree (name i) == top) && is_cycle C (name i).
  rewrite inE /needed; case: PeanoNat.Nat.compare_spec => [->|/ltP /ltnW|/ltP ->] //.
  by rewrite eqxx ltnn leqnn; case: (is_cycle _ _); case: (drop_cycles).
have none_above j : (degree (name (e j)) <= top)%N by have := cases (e j); rewrite enum_valP.
have left_out x : x \notin codom e ->
    (top < degree (name x))%N \/ degree (name x) = top /\ forall y, among name (faces C) y x = 0.
  rewrite codom_enum_val mem_enum => /negbTE gone; have := cases x; rewrite gone.
  case/orP => [|/andP [/eqP same cycle]]; first by left.
  by right; split=> // y; apply: cycle_column.
have smaller : among (name \o e) (faces C) = mxsub e e (among name (faces C)) by apply/matrixP => i j; rewrite !mxE.
exists #|kept|, (name \o e); rewrite /= smaller; split.
- exact/inj_comp/enum_val_inj.
- rewrite !codomE filter_map (map_comp name e); congr map.
  by rewrite -codomE codom_enum_val enumT.
- exact: (truncation_filtered complex enum_val_inj none_above left_out).
by rewrite (truncation_persistence complex enum_val_inj none_above left_out).
Qed.

Lemma all_bars_sound total never C bars : (t < N.to_nat never)%N ->
  stands_for total C -> all_bars rank degree never C = Gives bars -> bars_across bars = total.
Proof.
move=> early [n [name [_ named _ <-]]]; rewrite /all_bars named; case: ifP => // /allP cycles [<-].
have -> : among name (faces C) = 0 by apply/matrixP => i j; rewrite cycle_column ?mxE // cycles ?codom_f.
rewrite persistence_of_zero rev_appendE /bars_across count_cat count_rev; congr (_ + _)%N.
rewrite image_ofE thoseE count_map count_filter codomE count_map -sum1_count big_enum_cond big_mkcond.
apply: eq_bigr => i _; rewrite /= /lasts /cells_at /= ltb_ltn early andbT -[Posz _ == _]/(degree _ == k).
case: (_ == k) => //; case: (leqP _ s) => //= born.
by rewrite (leq_ltn_trans (leq_trans born in_order) early).
Qed.

End Stages.
