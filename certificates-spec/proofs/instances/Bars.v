(* Instances of the theorems on barcodes, over Z3. The complex is a filled triangle, with three
   choices of levels.

     cell        0   1   2   3        4        5        6
                 v0  v1  v2  a        b        c        disc
     boundary                v1 - v0  v2 - v1  v0 - v2  a + b + c
     for_rule    0   1   2   4        3        5        7
     for_mirror  0   2   1   3        4        5        7
     for_seam    0   1   2   3        5        4        7

   The first field pairs v1 with a and v2 with b, so that one V-path has two pairs. *)
From mathcomp Require Import all_ssreflect ssralg zmodp ssrint matrix.
From Homcert Require Import VectorField Grading Filtered FiltrationRule Persistence Barcode Tables.
Import GRing.Theory.
Local Open Scope ring_scope.

Definition over_Z3 m n list : 'M['F_3]_(m, n) := locked (\matrix_(i, j) (listed list i j)%:~R).

Lemma entry m n list i j : over_Z3 m n list i j = (listed list i j)%:~R.
Proof. by rewrite /over_Z3 -lock mxE. Qed.

Definition values {n} (list : seq nat) (i : 'I_n) := nth 0%N list i.
Definition cells p n list (i : 'I_p) : 'I_n.+1 := inZp (values list i).

(* Statements about all cells are proved by computing them, which needs sums written out. *)
Definition ordinals n : seq 'I_n.+1 := map inZp (iota 0 n.+1).

Lemma enum_written_out n : enum 'I_n.+1 = ordinals n.
Proof. by rewrite /ordinals -val_enum_ord -map_comp map_id_in // => i _; apply: valZpK. Qed.

Definition term T (op : T -> T -> T) (present : bool) x rest := if present then op x rest else rest.

Lemma big_written_out T op (x : T) n (P : pred 'I_n.+1) F :
  \big[op/x]_(i | P i) F i = foldr (fun i => term T op (P i) (F i)) x (ordinals n).
Proof. by rewrite -enum_written_out enumT [index_enum _]unlock unlock. Qed.

Lemma card_written_out n (P : pred 'I_n.+1) : #|P| = count P (ordinals n).
Proof. by rewrite -enum_written_out -sum1_count big_enum_cond sum1_card. Qed.

Lemma try_each n (P : pred 'I_n.+1) : all P (ordinals n) -> forall i, P i.
Proof. by rewrite -enum_written_out => /allP tried i; apply/tried/mem_enum. Qed.

Local Ltac write_out :=
  rewrite ?big_written_out ?codomE ?enum_written_out /ordinals /above; cbn [iota map foldr].
Local Ltac write_sum := (under eq_bigr do rewrite ?mxE !entry); rewrite big_written_out.
Local Ltac to_boolean :=
  lazymatch goal with
  | |- _ -> _ => let premise := fresh in move=> premise; to_boolean; move: premise; apply/implyP
  | |- is_true _ => idtac
  | |- _ = _ => apply/eqP
  end.
Local Ltac try_all :=
  rewrite ?mxE ?entry; to_boolean;
  repeat match goal with
         | i : ordinal _ |- _ => move: i; apply: try_each
         | i : Finite.sort _ |- _ => move: i; apply: try_each
         | i : Equality.sort _ |- _ => move: i; apply: try_each
         end;
  vm_compute; reflexivity.

Local Notation d := (over_Z3 7 7 [:: [0, 3, -1]; [1, 3, 1]; [1, 4, -1]; [2, 4, 1]; [2, 5, -1];
                                     [0, 5, 1]; [3, 6, 1]; [4, 6, 1]; [5, 6, 1]]).
Definition degree (x : 'I_7) : int := Posz (values [:: 0; 0; 0; 1; 1; 1; 2]%N x).
Definition for_rule : 'I_7 -> nat := values [:: 0; 1; 2; 4; 3; 5; 7]%N.
Definition for_mirror : 'I_7 -> nat := values [:: 0; 2; 1; 3; 4; 5; 7]%N.
Definition for_seam : 'I_7 -> nat := values [:: 0; 1; 2; 3; 5; 4; 7]%N.

Lemma triangle_filtered : [/\ filtered_complex d for_rule degree,
  filtered_complex d for_mirror degree & filtered_complex d for_seam degree].
Proof.
have dd : d *m d = 0 by apply/matrixP => i j; rewrite mxE; write_sum; try_all.
have lowers : graded (fun x => degree x + 1) degree d by move=> i j; try_all.
by split; split=> // i j; try_all.
Qed.

(* The premises of a compact step. Each coefficient here is its own inverse. *)
Definition compact {n p c} (D : 'M['F_3]_n) (source target : 'I_p -> 'I_n) critical
    (flow : 'M_(c, n)) :=
  [/\ vector_field D source target (fun i => D (source i) (target i)),
      topological_order D source target val, numbers_unpaired_cells source target critical
    & is_flow D source target (fun i => D (source i) (target i)) critical flow].

Local Ltac check_flow :=
  split=> i; apply/colP => k; rewrite !mxE ?summxE; try write_sum; try_all.
Local Ltac check_compact :=
  split; [ split=> [i j /eqP|i j /eqP|i j|i]; try_all
         | move=> i j; rewrite /above; try_all
         | split=> [i j /eqP|x]; write_out; try_all
         | check_flow ].
Local Ltac check_rule := split=> [i x|i|i j|k i]; write_out; try_all.
Local Ltac check_result := apply/matrixP => i j; rewrite [RHS]mxE; write_sum; try_all.

Local Notation sources := (cells 2 6 [:: 1; 2]%N).
Local Notation targets := (cells 2 6 [:: 3; 4]%N).
Local Notation unpaired := (cells 3 6 [:: 0; 5; 6]%N).
Local Notation flow := (over_Z3 3 7 [:: [0, 0, 1]; [0, 1, 1]; [0, 2, 1]; [1, 5, 1]; [2, 6, 1]]).
Local Notation d' := (over_Z3 3 3 [:: [1, 2, 1]]).

Lemma first_field : compact d sources targets unpaired flow.
Proof. by check_compact. Qed.

Lemma first_result : d' = flow_boundary d unpaired flow.
Proof. by check_result. Qed.

Lemma first_rule : passes_rule d for_rule sources targets unpaired xpredT (values [:: 4; 4]%N).
Proof. by check_rule. Qed.

(* The bars [1, 4) and [2, 3). The mirror fails here, as v1 has a coface below a. *)
Example rule_instance : splits d for_rule degree sources targets unpaired d'.
Proof.
case: triangle_filtered first_field => complex _ _ [field order numbering flows].
by rewrite first_result; apply: rule_step_splits field order numbering flows _ first_rule.
Qed.

(* The bars [2, 3) and [1, 4). The rule fails here, as b has a face above v2. *)
Example mirror_instance : splits d for_mirror degree sources targets unpaired d'.
Proof.
case: triangle_filtered first_field => _ complex _ [field order numbering flows].
rewrite first_result.
apply: (mirror_step_splits complex field order numbering flows (coreach := values [:: 1; 1]%N)).
by check_rule.
Qed.

Example transposed_instance :
  (flow_boundary d^T unpaired
     (over_Z3 3 7 [:: [0, 0, 1]; [1, 3, 1]; [1, 4, 1]; [1, 5, 1]; [2, 6, 1]]))^T = d'.
Proof.
case: first_field => field order numbering flows; rewrite first_result.
by apply: (transposed_flow_agrees field order numbering flows); check_flow.
Qed.

(* All three pairs in one step: degree 0 by the rule, and degree 1 by the mirror. *)
Local Notation all_sources := (cells 3 6 [:: 1; 2; 5]%N).
Local Notation all_targets := (cells 3 6 [:: 3; 4; 6]%N).
Local Notation v0 := (cells 1 6 [:: 0%N]).
Local Notation to_v0 := (over_Z3 1 7 [:: [0, 0, 1]; [0, 1, 1]; [0, 2, 1]]).
Local Notation top := (fun k : int => k == 1).

Lemma whole_field : compact d all_sources all_targets v0 to_v0.
Proof. by check_compact. Qed.

Example mixed_instance :
  splits d for_rule degree all_sources all_targets v0 (flow_boundary d v0 to_v0).
Proof.
case: triangle_filtered whole_field => complex _ _ [field order numbering flows].
apply: (mixed_step_splits (mirror := top) (reach := fun=> 4%N) (coreach := fun=> 5%N)
                          complex field order numbering flows); [check_rule | check_rule |].
by move=> i + j; try_all.
Qed.

(* Both bars are there at level 2, and one of them lasts to level 3. *)
Example persistence_instance :
  betti_at d for_rule degree 0 2 =
    (betti_at d' (for_rule \o unpaired) (degree \o unpaired) 0%R 2 + 2)%N /\
  persistent_betti d for_rule degree 0 2 3 =
    (persistent_betti d' (for_rule \o unpaired) (degree \o unpaired) 0%R 2 3 + 1)%N.
Proof.
case: triangle_filtered => complex _ _.
rewrite (splitting_betti complex rule_instance) (splitting_persistence complex rule_instance).
by split; congr (_ + _)%N; rewrite card_written_out.
Qed.

(* A second step cancels c against the disc. *)
Definition bars := [:: Bar 0 1 (Some 4); Bar 0 2 (Some 3); Bar 1 5 (Some 7); Bar 0 0 None]%N.

Lemma triangle_bars : certified_bars d for_rule degree bars.
Proof.
case: first_field => field order numbering flows.
have first_step : accepted_step d for_rule degree sources targets unpaired d'.
  exact: (AcceptedStep (mirror := xpred0) (coreach := val) field order numbering flows first_rule
                       _ _ first_result).
have second_step : accepted_step d' (for_rule \o unpaired) (degree \o unpaired)
    (cells 1 2 [:: 1%N]) (cells 1 2 [:: 2%N]) (cells 1 2 [:: 0%N]) 0.
  have [{}field {}order {}numbering {}flows] : compact d' (cells 1 2 [:: 1%N]) (cells 1 2 [:: 2%N])
    (cells 1 2 [:: 0%N]) (over_Z3 1 3 [:: [0, 0, 1]]) by check_compact.
  apply: (AcceptedStep (mirror := xpredT) (reach := val) (coreach := fun=> 5%N)
                       field order numbering flows) => //; [check_rule | check_result].
have := OneStep first_step (OneStep second_step (LastComplex _ _ _)).
by rewrite !enum_written_out.
Qed.

Example barcode_instance k s t : (s <= t)%N ->
  persistent_betti d for_rule degree k s t = count (spans k s t) bars.
Proof. by case: triangle_filtered => complex _ _; apply: (barcode_sound complex triangle_bars). Qed.

Example barcode_betti_instance : betti_at d for_rule degree 1 5 = 1%N.
Proof.
by case: triangle_filtered => complex _ _; rewrite (barcode_betti complex triangle_bars).
Qed.

(* With c before b, the step of mixed_instance meets every premise but the seam. It has v2 die at
   level 5, with b, whereas c joins v2 to v0 at level 4. *)
Example seam_is_needed :
  [/\ filtered_complex d for_seam degree, compact d all_sources all_targets v0 to_v0,
      passes_rule d for_seam all_sources all_targets v0 (plain degree all_sources top)
                  (values [:: 3; 5]%N),
      passes_mirror d for_seam all_sources all_targets v0 (mirrored degree all_sources top)
                    (fun=> 4%N)
    & ~ splits d for_seam degree all_sources all_targets v0 (flow_boundary d v0 to_v0)].
Proof.
case: triangle_filtered => _ _ complex.
split; [exact: complex | exact: whole_field | check_rule | check_rule | move=> wrong].
have [field order numbering flows] :
  compact d (cells 3 6 [:: 1; 2; 4]%N) (cells 3 6 [:: 3; 5; 6]%N) v0 to_v0 by check_compact.
have := rule_step_splits complex field order numbering flows (reach := values [:: 3; 4; 7]%N).
case/(_ _)/Wrap; first by check_rule.
move/(splitting_betti complex)/(_ 0 4%N); rewrite (splitting_betti complex wrong) => /addnI.
by rewrite !card_written_out.
Qed.
