(* The homology of the cells up to a level, the maps between levels, and how a splitting shares
   their ranks between its result and its intervals. *)
From Coq Require Import Lia.
From mathcomp Require Import all_ssreflect ssralg ssrint matrix mxalgebra.
From Homcert Require Import Reduction Hexagonal VectorField Grading Filtered.
Import GRing.Theory.
Set Implicit Arguments.
Unset Strict Implicit.
Local Open Scope ring_scope.

Section Definitions.
Variables (F : fieldType) (n : nat) (d : 'M[F]_n) (level : 'I_n -> nat) (degree : 'I_n -> int).

Definition cells_at k t : pred 'I_n := fun x => (degree x == k) && (level x <= t)%N.

(* Subspaces in mxalgebra are row spaces, hence the transposes. *)
Definition cycles_at k t := (only (cells_at k t) :&: kermx d^T)%MS.
Definition boundaries_at k t := only (cells_at (k + 1) t) *m d^T.

(* The Betti number in degree k of the cells of level at most t. *)
Definition betti_at k t := (\rank (cycles_at k t) - \rank (boundaries_at k t))%N.

(* The rank of the map in homology from level s to level t: the dimension of the cycles of
   level s, modulo the boundaries of level t. *)
Definition persistent_betti k s t :=
  (\rank (cycles_at k s + boundaries_at k t)%MS - \rank (boundaries_at k t))%N.

End Definitions.

Local Ltac arithmetic := rewrite -?plusE -?minusE; lia.

Section Ranks.
Variable F : fieldType.

Lemma rank_between n m (I J : 'M[F]_(n, m)) A :
  I^T *m I = 1%:M -> J^T *m J = 1%:M -> \rank (I *m A *m J^T) = \rank A.
Proof.
move=> II JJ; rewrite mxrankMfree; last by apply/row_freeP; exists J.
by apply/eqmx_rank/eqmxP/eqmxMfull/row_fullP; exists I^T.
Qed.

(* The rank of a direct sum. *)
Lemma rank_beside n m (I : 'M[F]_(n, m)) A B : I^T *m I = 1%:M -> I^T *m B = 0 -> B *m I = 0 ->
  \rank (I *m A *m I^T + B)%R = (\rank A + \rank B)%N.
Proof.
move=> II IB BI; rewrite -(rank_between A II II); set X := I *m A *m I^T.
have XI : X *m (I *m I^T) = X by rewrite mulmxA (inside II) mulmx1.
have inX : (X <= (X + B)%R)%MS.
  by apply/submxP; exists (I *m I^T); rewrite mulmxDr (inside IB) !mulmxA (inside II); drop_zeros.
rewrite -mxrank_disjoint_sum.
  apply/eqmx_rank; rewrite addmx_sub_adds //= addsmx_sub inX /= -{1}[B](addKr X).
  by rewrite addmx_sub // eqmx_opp.
have /submxP [Y viaX] := capmxSl X B; have /submxP [Z viaB] := capmxSr X B.
by rewrite viaX -XI mulmxA -viaX viaB mulmxA (inside BI); drop_zeros.
Qed.

Lemma rank_only n (X : pred 'I_n) : \rank (only X : 'M[F]_n) = (\sum_x X x)%N.
Proof.
have II := inclusion_injective F (@enum_val_inj _ (mem X)).
have -> : (\sum_x X x = #|X|)%N by rewrite -sum1_card [RHS]big_mkcond.
rewrite -[RHS](mxrank1 F) -(rank_between 1%:M II II) mulmx1; congr (\rank _).
apply/matrixP => i j; rewrite !mxE; under eq_bigr do rewrite !mxE.
rewrite -(big_enum_val (A := mem X) (fun x => (i == x)%:R * (j == x)%:R)) big_mkcond (bigD1 i) //=.
rewrite big1 => [|x /negbTE other]; last by rewrite eq_sym other mul0r if_same.
by rewrite eqxx mul1r addr0 eq_sym -[_ \in _]/(X i); case: (X i); rewrite ?mul0rn.
Qed.

Lemma only_transposed n (X : pred 'I_n) : (only X)^T = only X :> 'M[F]_n.
Proof. exact: tr_diag_mx. Qed.

Lemma only_inclusion n m (X : pred 'I_n) (e : 'I_m -> 'I_n) :
  only X *m inclusion e = inclusion e *m only (X \o e) :> 'M[F]_(n, m).
Proof.
apply/matrixP => i j; rewrite only_rows only_columns !mxE /=.
by have [->|] := eqVneq i (e j); rewrite ?if_same.
Qed.

Lemma inclusion_only n m (X : pred 'I_n) (e : 'I_m -> 'I_n) :
  (inclusion e)^T *m only X = only (X \o e) *m (inclusion e)^T :> 'M[F]_(m, n).
Proof. by apply: trmx_inj; rewrite !trmx_mul trmxK !only_transposed only_inclusion. Qed.

(* The rank of d on the chains of Y, modulo the chains of X. *)
Definition rank_modulo n (d : 'M[F]_n) (X Y : pred 'I_n) :=
  \rank (only (fun x => ~~ X x) *m d *m only Y).

Definition keeps n (P : 'M[F]_n) (X : pred 'I_n) := forall i j, P i j != 0 -> X j -> X i.

Lemma rank_modulo_no_larger n (d P Q : 'M[F]_n) X Y : keeps Q X -> keeps P Y ->
  (rank_modulo (Q *m d *m P) X Y <= rank_modulo d X Y)%N.
Proof.
move=> QX PY; rewrite /rank_modulo; set Z := only (fun x => ~~ X x).
have ZQ : Z *m Q = Z *m Q *m Z.
  apply/matrixP => i j; rewrite only_columns only_rows.
  by have [->|/QX] := eqVneq (Q i j) 0; [rewrite !if_same | case: (X j) => // ->].
have YP : P *m only Y = only Y *m (P *m only Y).
  apply/matrixP => i j; rewrite only_rows only_columns.
  by have [->|/PY] := eqVneq (P i j) 0; [rewrite !if_same | case: (Y j) => [->|]; rewrite ?if_same].
have -> : Z *m (Q *m d *m P) *m only Y = Z *m Q *m (Z *m d *m only Y) *m (P *m only Y).
  by rewrite -[RHS]mulmxA -[_ *m only Y *m _]mulmxA -YP !mulmxA -ZQ.
exact: leq_trans (mxrankM_maxl _ _) (mxrankM_maxr _ _).
Qed.

Lemma persistence_of_same n (d : 'M[F]_n) level level' degree degree' k s t : level =1 level' -> degree =1 degree' ->
  persistent_betti d level degree k s t = persistent_betti d level' degree' k s t.
Proof.
move=> levels degrees; have same j r : only (cells_at level degree j r) = only (cells_at level' degree' j r) :> 'M[F]_n.
  by apply: only_same => x; rewrite /cells_at levels degrees.
by rewrite /persistent_betti /cycles_at /boundaries_at !same.
Qed.

Section OneComplex.
Variables (n : nat) (d : 'M[F]_n) (level : 'I_n -> nat) (degree : 'I_n -> int).
Hypothesis complex : filtered_complex d level degree.
Local Notation cells := (cells_at level degree).

Let boundaries_closed k t : (boundaries_at d level degree k t <= kermx d^T)%MS.
Proof. by apply/sub_kermxP; rewrite -mulmxA -trmx_mul (filtered_dd complex) trmx0 mulmx0. Qed.

Let chains_of (X : pred 'I_n) : (only X :=: kermx (only (fun x => ~~ X x) : 'M[F]_n))%MS.
Proof.
apply/eqmxP/andP; split.
  by apply/sub_kermxP; rewrite only_both only_none // => x; apply: andbN.
by rewrite -[kermx _]mulmx1 -(only_or_not F X) mulmxDr mulmx_ker addr0 submxMl.
Qed.

Lemma betti_is_persistent k t : betti_at d level degree k t = persistent_betti d level degree k t t.
Proof.
rewrite /persistent_betti (addsmx_idPl _) // sub_capmx boundaries_closed andbT chains_of.
apply/sub_kermxP/matrixP => x y; rewrite only_columns only_rows !mxE.
have [->|face] := eqVneq (d y x) 0; first by rewrite !if_same.
case: (boolP (cells _ t x)) => [/andP [/eqP up low]|]; last by rewrite if_same.
have /addIr same := etrans (graded_entry (faces_one_degree_down complex) face) up.
by rewrite /cells_at same eqxx (leq_trans (faces_no_higher complex face)).
Qed.

(* By ranks of blocks of d alone, which add up over a direct sum. *)
Lemma persistent_by_blocks k s t :
  (persistent_betti d level degree k s t + rank_modulo d xpred0 (cells k s)
     + rank_modulo d xpred0 (cells (k + 1)%R t)
   = \sum_x cells k s x + rank_modulo d (cells k s) (cells (k + 1)%R t))%N.
Proof.
have blocks X Y : rank_modulo d X Y = \rank (only Y *m d^T *m only (fun x => ~~ X x)).
  by rewrite /rank_modulo -mxrank_tr !trmx_mul !only_transposed mulmxA.
have whole : only (fun _ : 'I_n => ~~ false) = 1%:M :> 'M[F]_n.
  by apply/matrixP => i j; rewrite !mxE.
rewrite !blocks whole !mulmx1 -rank_only /persistent_betti -/(boundaries_at d level degree k t).
set Z := cycles_at _ _ _ _ _; set B := boundaries_at _ _ _ _ _.
have meet : \rank (B :&: kermx (only (fun x => ~~ cells k s x))) = \rank (Z :&: B).
  rewrite -(cap_eqmx (eqmx_refl B) (chains_of _)) -capmxA [in LHS]capmxC.
  by rewrite (cap_eqmx (eqmx_refl _) (capmx_idPr (boundaries_closed k t))).
have := mxrank_mul_ker B (only (fun x => ~~ cells k s x)); rewrite meet.
have := mxrank_mul_ker (only (cells k s)) d^T; rewrite -/(cycles_at d level degree k s) -/Z.
have := mxrank_sum_cap Z B; have /leP := mxrankS (addsmxSr Z B).
by do ![move: (\rank _) => ?]; arithmetic.
Qed.

End OneComplex.

Section Splitting.
Variables (n p c : nat) (d : 'M[F]_n) (level : 'I_n -> nat) (degree : 'I_n -> int).
Variables (source target : 'I_p -> 'I_n) (critical : 'I_c -> 'I_n) (d' : 'M[F]_c).
Hypothesis complex : filtered_complex d level degree.
Hypothesis step : splits d level degree source target critical d'.
Local Notation cells := (cells_at level degree).

Let cell_count (X : pred 'I_n) :
  (\sum_x X x = \sum_k X (critical k) + (\sum_i X (source i) + \sum_i X (target i)))%N.
Proof.
case: (cells_split step) => [[TT TS TK] [ST SS SK] [KT KS KK] cover].
rewrite -!rank_only -[only X]mulmx1 -cover addrC [X in _ + X]addrC !mulmxDr !mulmxA !only_inclusion.
rewrite rank_beside ?rank_beside ?rank_between //.
all: rewrite ?(mulmxDl, mulmxDr) ?mulmxA ?ST ?KS ?KT ?(inside TS) ?(inside SK) ?(inside TK).
all: by drop_zeros.
Qed.

Let rank_of_sum X Y : rank_modulo (sum_with_intervals source target critical d') X Y =
  (rank_modulo d' (X \o critical) (Y \o critical) + \sum_i (~~ X (source i) && Y (target i)))%N.
Proof.
case: (cells_split step) => [[TT _ TK] [_ SS _] [_ KS KK] _].
rewrite /rank_modulo mulmxDr mulmxDl !mulmxA !only_inclusion !(inside (inclusion_only _ _)) !mulmxA.
rewrite -2![inclusion critical *m _ *m _]mulmxA -[inclusion source *m _ *m _]mulmxA only_both.
rewrite rank_beside ?rank_between ?rank_only //.
  by rewrite !mulmxA KS; drop_zeros.
by rewrite (inside TK); drop_zeros.
Qed.

Let rank_splits X k t : X = xpred0 \/ (exists j s, X = cells j s) ->
  rank_modulo d X (cells k t) =
  (rank_modulo d' (X \o critical) (cells k t \o critical)
   + \sum_i (~~ X (source i) && cells k t (target i)))%N.
Proof.
move=> shape; rewrite -rank_of_sum.
case: (new_basis step) => P [Q [[PQ _] [fP fQ] [gP gQ] <-]].
have on_cells (A : 'M[F]_n) j s :
    filtered level level A -> graded degree degree A -> keeps A (cells j s).
  move=> fA gA x y entry; rewrite /cells_at (graded_entry gA entry) => /andP [->].
  exact/leq_trans/fA.
have on_X (A : 'M[F]_n) : filtered level level A -> graded degree degree A -> keeps A X.
  by case: shape => [->|[j [s ->]]]; last exact: on_cells.
have undo : P *m (Q *m d *m P) *m Q = d by rewrite !mulmxA PQ mul1mx (inside PQ) mulmx1.
apply/eqP; rewrite eqn_leq -{1}undo.
by apply/andP; split; apply: rank_modulo_no_larger; auto.
Qed.

Theorem splitting_persistence k s t :
  persistent_betti d level degree k s t =
  (persistent_betti d' (level \o critical) (degree \o critical) k s t
   + #|[pred i | [&& degree (source i) == k, level (source i) <= s & t < level (target i)]]|)%N.
Proof.
set alive := #|_|.
have pairs : (alive + \sum_i (~~ false && cells (k + 1)%R t (target i)) =
    \sum_i cells k s (source i)
    + \sum_i (~~ cells k s (source i) && cells (k + 1)%R t (target i)))%N.
  rewrite /alive -sum1_card big_mkcond -!big_split; apply: eq_bigr => i _ /=.
  rewrite inE /cells_at (interval_degrees step) (inj_eq (addIr 1)) ltnNge.
  by case: (_ == k); case: (_ <= s)%N; case: (_ <= t)%N.
have := persistent_by_blocks (result_filtered step) k s t.
have := persistent_by_blocks complex k s t.
rewrite cell_count !rank_splits; [|by right; exists k, s | by left | by left].
move: pairs; rewrite /comp /cells_at /=; clearbody alive.
do ![move: (persistent_betti _ _ _ _ _ _) => ?]; do ![move: (rank_modulo _ _ _) => ?].
by do ![move: (\sum_(_ < _) _)%N => ?]; arithmetic.
Qed.

Theorem splitting_betti k t :
  betti_at d level degree k t =
  (betti_at d' (level \o critical) (degree \o critical) k t
   + #|[pred i | (degree (source i) == k) && (level (source i) <= t < level (target i))]|)%N.
Proof.
by rewrite !betti_is_persistent ?splitting_persistence //; apply: result_filtered step.
Qed.

End Splitting.
End Ranks.
