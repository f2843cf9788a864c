(* A step that passes the rule `filtration`, or its mirror image, splits the filtered complex. *)
From mathcomp Require Import all_ssreflect ssralg ssrint matrix.
From Homcert Require Import Reduction Hexagonal VectorField Grading Filtered.
Import GRing.Theory.
Set Implicit Arguments.
Unset Strict Implicit.
Local Open Scope ring_scope.

Section Step.
Variables (R : comRingType) (n p c : nat) (d : 'M[R]_n).
Variables (level : 'I_n -> nat) (degree : 'I_n -> int).
Variables (source target : 'I_p -> 'I_n) (critical : 'I_c -> 'I_n).

Local Notation above := (above d source target).

(* No V-path from the boundary of x passes through a target of higher level than x. *)
Definition over_reach (pairs : pred 'I_p) (reach : 'I_p -> nat) x :=
  forall i, pairs i -> d (source i) x != 0 -> (reach i <= level x)%N.

(* No V-path that ends at x passes through a source of lower level than x. *)
Definition under_coreach (pairs : pred 'I_p) (coreach : 'I_p -> nat) x :=
  forall i, pairs i -> d x (target i) != 0 -> (level x <= coreach i)%N.

(* The check `filtration`, on the given pairs. The specification's reach is the least that will do. *)
Record passes_rule (pairs : pred 'I_p) reach : Prop := PassesRule {
  source_is_latest : forall i s, pairs i -> d s (target i) != 0 -> (level s <= level (source i))%N;
  reach_of_target : forall i, pairs i -> (level (target i) <= reach i)%N;
  reach_falls : forall i j, pairs i -> above i j -> (reach j <= reach i)%N;
  critical_over_reach : forall k, over_reach pairs reach (critical k) }.

Record passes_mirror (pairs : pred 'I_p) coreach : Prop := PassesMirror {
  target_is_earliest : forall i s, pairs i -> d (source i) s != 0 ->
    (level (target i) <= level s)%N;
  coreach_of_source : forall i, pairs i -> (coreach i <= level (source i))%N;
  coreach_falls : forall i j, pairs i -> above j i -> (coreach i <= coreach j)%N;
  critical_under_coreach : forall k, under_coreach pairs coreach (critical k) }.

(* The pairs whose sources have a degree in `mirror` use the mirror image, and the others the
   rule. *)
Variables (mirror : pred int) (reach coreach : 'I_p -> nat).
Definition mirrored i := mirror (degree (source i)).
Definition plain i := ~~ mirrored i.

(* The mirror's second half also covers the targets of the degree below, if that uses the rule.
   Without this the bars can be wrong: see `seam_is_needed` in Bars.v. *)
Definition passes_seam := forall i, plain i -> under_coreach mirrored coreach (target i).

Variables (inverse : 'I_p -> R) (rank : 'I_p -> nat) (flow : 'M[R]_(c, n)).
Hypothesis complex : filtered_complex d level degree.
Hypothesis field : vector_field d source target inverse.
Hypothesis order : topological_order d source target rank.
Hypothesis numbering : numbers_unpaired_cells source target critical.
Hypothesis flows : is_flow d source target inverse critical flow.
Hypothesis rule : passes_rule plain reach.
Hypothesis mirror_rule : passes_mirror mirrored coreach.
Hypothesis seam : passes_seam.

Let dd := filtered_dd complex.
Let d_filtered := faces_no_higher complex.
Let d_graded := faces_one_degree_down complex.

Let bound := (\max_j rank j).+1.
Let bounded i : (rank i < bound)%N. Proof. by rewrite ltnS leq_bigmax. Qed.

Local Notation T := (@inclusion R _ _ target).
Local Notation S := (@inclusion R _ _ source).
Local Notation K := (@inclusion R _ _ critical).
Let u := locked (d21_inverse d source target inverse bound).
Let parts : splitting T S K := field_splits_cells field numbering.

Let u_left : u *m (S^T *m d *m T) = 1%:M.
Proof. by rewrite /u -lock; case: (d21_inverts field order bounded). Qed.
Let u_right : S^T *m d *m T *m u = 1%:M.
Proof. by rewrite /u -lock; case: (d21_inverts field order bounded). Qed.

Let paired i : d (source i) (target i) != 0.
Proof.
by apply: contra_eq_neq (unit_coefficients field i) => ->; rewrite mul0r eq_sym oner_neq0.
Qed.

Let adjacent i : degree (target i) = degree (source i) + 1.
Proof. by rewrite -(graded_entry d_graded (paired i)). Qed.

Let above_degree i j : above i j -> degree (source j) = degree (source i).
Proof. by case/andP => _ /(graded_entry d_graded); rewrite adjacent => /addIr. Qed.

Let above_mirrored i j : above i j -> mirrored j = mirrored i.
Proof. by rewrite /mirrored => /above_degree ->. Qed.

(* Column j of u holds only the pairs on V-paths from j. *)
Let along_paths (X : pred 'I_p) i j :
  u i j != 0 -> X j -> (forall k l, above k l -> X k -> X l) -> X i.
Proof.
move=> nonzero Xj closed; apply: contraNT nonzero => notXi; apply/eqP.
elim: bound j (bounded j) Xj => // r IH j low Xj.
have /matrixP /(_ i j) := u_left; rewrite restrict_rows restrict_columns mxE (bigD1 j) //=.
rewrite big1 => [|l other]; rewrite ![mxsub _ _ _ _ _]mxE.
  rewrite addr0 [RHS]mxE (_ : i == j = false); last by apply: contraNF notXi => /eqP ->.
  by move/(congr1 ( *%R^~ (inverse j))); rewrite -mulrA (unit_coefficients field) mulr1 mul0r.
have [->|face] := eqVneq (d (source l) (target j)) 0; first by rewrite mulr0.
have jl : above j l by apply/andP.
by rewrite (IH l (leq_trans (order jl) low) (closed j l jl Xj)) mul0r.
Qed.

Let u_degree i j : u i j != 0 -> degree (source i) = degree (source j).
Proof.
move/(along_paths (X := fun l => degree (source l) == degree (source j))) => along.
by apply/eqP/along => // k l /above_degree ->.
Qed.

Let u_mirrored i j : u i j != 0 -> mirrored i = mirrored j.
Proof. by rewrite /mirrored => /u_degree ->. Qed.

(* What falls at each move of a V-path falls along all of it. *)
Let falls (side : bool) (height : 'I_p -> nat) i j : u i j != 0 -> mirrored j = side ->
  (forall k l, above k l -> mirrored k = side -> mirrored l = side -> height l <= height k)%N ->
  (height i <= height j)%N.
Proof.
move=> /(along_paths (X := fun l => (mirrored l == side) && (height l <= height j)%N)).
move=> along on_side fall; rewrite on_side eqxx leqnn in along.
apply: (proj2 (andP (along isT _))) => k l kl /andP [/eqP k_side low].
have l_side := etrans (above_mirrored kl) k_side.
by rewrite l_side eqxx (leq_trans (fall k l _ _ _)).
Qed.

Let u_plain i j : u i j != 0 -> plain j ->
  (level (source i) <= level (source j))%N /\ (reach i <= reach j)%N.
Proof.
move=> /falls fall /negbTE side; split.
  apply: (fall _ (level \o source) side) => k l /andP [_ face] /negbT plain_k _.
  exact: (source_is_latest rule).
by apply: (fall _ _ side) => k l kl /negbT plain_k _; apply: (reach_falls rule).
Qed.

Let u_mirror i j : u i j != 0 -> mirrored j ->
  (level (target i) <= level (target j))%N /\ (coreach i <= coreach j)%N.
Proof.
move=> /falls fall side; split.
  apply: (fall _ (level \o target) side) => k l /andP [_ face] _ mirrored_l.
  exact: (target_is_earliest mirror_rule).
by apply: (fall _ _ side) => k l kl _ /(coreach_falls mirror_rule); apply.
Qed.

(* As hd = T a and dh = b S^T, the heart of the proof is that a and b are filtered. *)
Let a := u *m (S^T *m d).
Let b := d *m T *m u.

Let a_entry i x : a i x != 0 -> mirrored i \/ over_reach plain reach x ->
  (level (target i) <= level x)%N.
Proof.
case/product_entry => j ij; rewrite restrict_rows mxE (u_mirrored ij) => face.
have [side _|side [//|over]] := boolP (mirrored j).
  exact: leq_trans (u_mirror ij side).1 (target_is_earliest mirror_rule side face).
apply: leq_trans (over j side face); apply: leq_trans (u_plain ij side).2.
by rewrite (reach_of_target rule) // /plain (u_mirrored ij).
Qed.

Let b_entry x j : b x j != 0 -> plain j \/ under_coreach mirrored coreach x ->
  (level x <= level (source j))%N.
Proof.
case/product_entry => i; rewrite restrict_columns mxE => face ij.
have [side _|/negPn side [//|under]] := boolP (plain j).
  apply: leq_trans (u_plain ij side).1; apply: (source_is_latest rule) face.
  by rewrite /plain (u_mirrored ij).
apply: leq_trans (coreach_of_source mirror_rule side); apply: leq_trans (u_mirror ij side).2.
by apply: under face; rewrite (u_mirrored ij).
Qed.

Let fT := filtered_inclusion R level target.
Let fS := filtered_inclusion R level source.
Let fK := filtered_inclusion R level critical.

Let a_critical : filtered (level \o target) (level \o critical) (a *m K).
Proof.
move=> i k; rewrite restrict_columns mxE => /a_entry; apply.
by right; apply: (critical_over_reach rule).
Qed.

Let b_critical : filtered (level \o critical) (level \o source) (K^T *m b).
Proof.
move=> k j; rewrite restrict_rows mxE => /b_entry; apply.
by right; apply: (critical_under_coreach mirror_rule).
Qed.

Let a_targets : a *m T = 1%:M. Proof. by rewrite -mulmxA. Qed.
Let b_sources : S^T *m b = 1%:M. Proof. by rewrite 2!mulmxA. Qed.

(* No check looks at these two blocks in full. But ab = 0, so each makes up for the other. *)
Let unchecked_blocks : filtered (level \o target) (level \o source) (a *m S) /\
                       filtered (level \o target) (level \o source) (T^T *m b).
Proof.
have sum : filtered (level \o target) (level \o source) (a *m S + T^T *m b).
  have /eqP : a *m (T *m T^T + S *m S^T + K *m K^T) *m b = 0.
    by rewrite (parts_cover parts) mulmx1 /a /b !mulmxA (inside dd); drop_zeros.
  rewrite 2!mulmxDr 2!mulmxDl ![a *m (_ *m _)]mulmxA a_targets mul1mx (inside b_sources) mulmx1.
  rewrite addr_eq0 addrC -[_ *m K^T *m b]mulmxA => /eqP ->.
  exact/filtered_opp/(filtered_mul a_critical).
have shared i j : (a *m S) i j != 0 -> (T^T *m b) i j != 0 ->
    (level (target i) <= level (source j))%N.
  rewrite restrict_columns restrict_rows ![mxsub _ _ _ _ _]mxE => in_a in_b.
  have [/or_introl/(a_entry in_a) //|plain_i] := boolP (mirrored i).
  by apply: b_entry in_b _; right; apply: seam.
split; first exact: filtered_summand sum shared.
by rewrite addrC in sum; apply: filtered_summand sum _ => i j in_b /shared; apply.
Qed.

Let a_filtered : filtered (level \o target) level a.
Proof.
rewrite -[a]mulmx1 -(parts_cover parts) 2!mulmxDr ![a *m (_ *m _)]mulmxA a_targets mul1mx.
apply: filtered_add (filtered_mul a_critical fK.2).
exact: filtered_add fT.2 (filtered_mul unchecked_blocks.1 fS.2).
Qed.

Let b_filtered : filtered level (level \o source) b.
Proof.
rewrite -[b]mul1mx -(parts_cover parts) 2!mulmxDl -![_ *m _^T *m b]mulmxA b_sources mulmx1.
apply: filtered_add (filtered_mul fK.1 b_critical).
exact: filtered_add (filtered_mul fT.1 unchecked_blocks.2) fS.1.
Qed.

Let d' := hexagonal_d d T S K u.
Let f := hexagonal_f d T S K u.
Let g := hexagonal_g d T S K u.

Let reduces : reduction d d' f g (hexagonal_h T S u).
Proof. exact: hexagonal_lemma. Qed.

Let f_filtered : filtered (level \o critical) level f.
Proof.
by have := filtered_add fK.2 (filtered_opp (filtered_mul b_critical fS.2)); rewrite /b !mulmxA.
Qed.

Let g_filtered : filtered level (level \o critical) g.
Proof.
have := filtered_add fK.1 (filtered_opp (filtered_mul fT.1 a_critical)).
by rewrite /g /hexagonal_g /a !mulmxA.
Qed.

(* The new basis has a chain of targets for each pair, its boundary, and g. Under the rule that
   chain is the pair's target, and under the mirror it is h of the pair's source. So u = W V is
   shared out between the basis P and its inverse Q. *)
Let W := only plain + u *m only mirrored.
Let V := only plain *m u + only mirrored.
Let P := T *m W *m T^T + d *m T *m W *m S^T + g *m K^T.
Let Q := T *m (V *m (S^T *m d)) + S *m V *m S^T + K *m f.

Let WV : W *m V = u.
Proof.
have commute : u *m only mirrored = only mirrored *m u.
  apply/matrixP => i j; rewrite only_rows only_columns.
  by have [->|/u_mirrored ->] := eqVneq (u i j) 0; rewrite ?if_same.
rewrite mulmxDr 2!mulmxDl 2![_ *m (only plain *m u)]mulmxA -2![u *m _ *m only _]mulmxA !only_both.
rewrite (only_same _ (fun i => andbb (plain i))) (only_same _ (fun i => andbb (mirrored i))).
rewrite (only_none _ (fun i => andbN (mirrored i))) (only_none _ (fun i => andNb (mirrored i))).
by rewrite mulmx0 mul0mx addr0 add0r commute -mulmxDl addrC only_or_not mul1mx.
Qed.

Let P_on_parts : [/\ P *m T = T *m W, P *m S = d *m T *m W & P *m K = g].
Proof.
case: parts => [[TT TS TK] [ST SS SK] [KT KS KK] _]; rewrite /P; move: (T *m W) (d *m T *m W) (g).
move=> X Y Z; rewrite !mulmxDl -!mulmxA TT TS TK ST SS SK KT KS KK.
by rewrite !mulmx0 !mulmx1 !addr0 !add0r.
Qed.

Let PQ : P *m Q = 1%:M.
Proof.
case: P_on_parts => PT PS PK; rewrite 2!mulmxDr !(mulmxA P) PT PS PK.
rewrite -(gf_dh_hd_id reduces) /hexagonal_h !mulmxA !(inside WV).
by rewrite addrC -addrA [X in _ + X]addrC.
Qed.

Let dP : d *m P = P *m sum_with_intervals source target critical d'.
Proof.
case: P_on_parts => _ PS PK; rewrite [RHS]mulmxDr !(mulmxA P) PS PK -(dg_gd' reduces).
by rewrite 2!mulmxDr !(mulmxA d) dd !mul0mx addr0 addrC.
Qed.

Let P_filtered : filtered level level P.
Proof.
have fW : filtered (level \o target) (level \o target) W.
  apply: filtered_add; first exact: filtered_only.
  by move=> i j; rewrite only_columns; case: ifP => [side /u_mirror []|]; rewrite ?eqxx.
have fdW : filtered level (level \o source) (d *m T *m W).
  rewrite mulmxDr mulmxA; apply: filtered_add; last exact/(filtered_mul b_filtered)/filtered_only.
  move=> x j; rewrite only_columns restrict_columns mxE.
  by case: ifP => [|_]; [apply: (source_is_latest rule) | rewrite eqxx].
apply: filtered_add (filtered_mul g_filtered fK.2).
exact: filtered_add (filtered_mul (filtered_mul fT.1 fW) fT.2) (filtered_mul fdW fS.2).
Qed.

Let Q_filtered : filtered level level Q.
Proof.
have fV : filtered (level \o source) (level \o source) V.
  apply: filtered_add; last exact: filtered_only.
  move=> i j; rewrite only_rows; case: ifP => [side ij|]; last by rewrite eqxx.
  by case: (u_plain ij); rewrite // /plain -(u_mirrored ij).
have fVd : filtered (level \o target) level (V *m (S^T *m d)).
  rewrite mulmxDl -mulmxA; apply: filtered_add.
    exact/(filtered_mul _ a_filtered)/filtered_only.
  move=> i x; rewrite only_rows restrict_rows mxE.
  by case: ifP => [|_]; [apply: (target_is_earliest mirror_rule) | rewrite eqxx].
apply: filtered_add (filtered_mul fK.1 f_filtered).
exact: filtered_add (filtered_mul fT.1 fVd) (filtered_mul (filtered_mul fS.1 fV) fS.2).
Qed.

Let basis_graded : graded degree degree P /\ graded degree degree Q.
Proof.
have shift k l x y (A : 'M[R]_(k, l)) :
    graded (fun i => x i + 1) (fun j => y j + 1) A -> graded x y A.
  by move=> gA i j apart; apply: gA; rewrite (inj_eq (addIr 1)).
have gI k (e : 'I_k -> 'I_n) : @graded R _ _ degree (degree \o e) (inclusion e).
  exact: graded_inclusion.
have gI' k (e : 'I_k -> 'I_n) := graded_transpose (gI k e).
have gu : graded (degree \o source) (degree \o source) u.
  by move=> i j; apply: contraNeq => /u_degree /eqP.
have gonly X : @graded R _ _ (degree \o source) (degree \o source) (only X).
  exact: graded_diagonal.
have gW := graded_add (gonly plain) (graded_mul gu (gonly mirrored)).
have gV := graded_add (graded_mul (gonly plain) gu) (gonly mirrored).
have gT : graded (fun s => degree s - 1) (degree \o source) T.
  by apply: graded_inclusion => i; rewrite adjacent addrK.
have gd : graded degree (fun s => degree s - 1) d.
  by move=> x y apart; apply: d_graded; rewrite eq_sym -subr_eq eq_sym.
have unshift A : @graded R n n (fun s => degree s - 1) (fun s => degree s - 1) A ->
    graded degree degree A.
  by move=> gA i j apart; apply: gA; rewrite (inj_eq (addIr _)).
have [_ /shift gf gg _] := vector_field_degrees bound inverse critical d_graded adjacent.
rewrite [d21_inverse _ _ _ _ _]lock -/u in gf gg; split; do 2?apply: graded_add.
- exact/unshift/(graded_mul (graded_mul gT gW))/graded_transpose.
- exact: graded_mul (graded_mul (graded_mul gd gT) gW) (gI' _ _).
- exact: graded_mul gg (gI' _ _).
- exact/unshift/(graded_mul gT)/(graded_mul gV)/(graded_mul (gI' _ _)).
- exact: graded_mul (graded_mul (gI _ _) gV) (gI' _ _).
- exact: graded_mul (gI _ _) gf.
Qed.

Theorem mixed_step_splits :
  splits d level degree source target critical (flow_boundary d critical flow).
Proof.
have [d'_graded _ _ _] := vector_field_degrees bound inverse critical d_graded adjacent.
rewrite (flow_gives_d' field order numbering bounded flows).
rewrite [d21_inverse _ _ _ _ _]lock -/u in d'_graded *; split=> //.
- split; [exact: d'd'_0 reduces | | exact: d'_graded].
  by rewrite hexagonal_d_from_f; apply: filtered_mul (filtered_mul f_filtered d_filtered) fK.1.
- by move=> i; apply: d_filtered.
have QP := mulmx1C PQ.
exists P, Q; split; [by [] | by [] | by [] |].
by rewrite -[Q *m d *m P]mulmxA dP (mulmxA Q) QP mul1mx.
Qed.

End Step.

(* With one choice for the whole step there is no seam. *)
Section OneChoice.
Variables (R : comRingType) (n p c : nat) (d : 'M[R]_n).
Variables (level : 'I_n -> nat) (degree : 'I_n -> int).
Variables (source target : 'I_p -> 'I_n) (critical : 'I_c -> 'I_n).
Variables (inverse : 'I_p -> R) (rank : 'I_p -> nat) (flow : 'M[R]_(c, n)).
Hypothesis complex : filtered_complex d level degree.
Hypothesis field : vector_field d source target inverse.
Hypothesis order : topological_order d source target rank.
Hypothesis numbering : numbers_unpaired_cells source target critical.
Hypothesis flows : is_flow d source target inverse critical flow.

Theorem rule_step_splits reach : passes_rule d level source target critical xpredT reach ->
  splits d level degree source target critical (flow_boundary d critical flow).
Proof.
by move=> rule; apply: (mixed_step_splits (mirror := xpred0) (coreach := reach)
                                          complex field order numbering flows rule).
Qed.

Theorem mirror_step_splits coreach : passes_mirror d level source target critical xpredT coreach ->
  splits d level degree source target critical (flow_boundary d critical flow).
Proof.
by move=> rule; apply: (mixed_step_splits (mirror := xpredT) (reach := coreach)
                                          complex field order numbering flows _ rule).
Qed.

(* Under the mirror the checker takes the flow in the transposed matrix. The result is the same. *)
Theorem transposed_flow_agrees coflow : is_flow d^T target source inverse critical coflow ->
  (flow_boundary d^T critical coflow)^T = flow_boundary d critical flow.
Proof.
pose bound := (\max_j rank j).+1.
have bounded i : (rank i < bound)%N by rewrite ltnS leq_bigmax.
have field' : vector_field d^T target source inverse.
  by case: field => ? ? apart ?; split=> // [i j|i]; rewrite ?mxE // eq_sym.
have order' : topological_order d^T target source (fun i => bound - rank i)%N.
  by move=> i j; rewrite /above mxE eq_sym => /order; apply: ltn_sub2l.
have numbering' : numbers_unpaired_cells target source critical.
  by case: numbering => ? unpaired; split=> // s; rewrite andbC.
have bounded' i : (bound - rank i < bound.+1)%N by apply: leq_subr.
move/(flow_gives_d' field' order' numbering' bounded') ->.
rewrite (flow_gives_d' field order numbering bounded flows).
move: (d21_inverse d _ _ _ _) (d21_inverts field order bounded).1 => u /(congr1 trmx) inverts.
rewrite -(d21_inverse_unique field' order' bounded' (u := u^T)).
  by rewrite /hexagonal_d linearB /= !trmx_mul !trmxK !mulmxA.
by rewrite -trmx1 -inverts !trmx_mul trmxK !mulmxA.
Qed.

End OneChoice.
