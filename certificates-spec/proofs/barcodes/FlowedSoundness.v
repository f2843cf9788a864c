(* What `flowed` has checked, in the terms of the theorems on fields, and what it returns. *)
From Coq Require Import NArith.
From Coq Require List.
From mathcomp Require Import all_ssreflect ssralg zmodp matrix.
From Homcert Require Import VectorField Sparse Dense Flow FlowSoundness Points Cancel Named.
Import GRing.Theory.
Set Implicit Arguments.
Unset Strict Implicit.
Local Open Scope ring_scope.

Lemma total_flow (R : comRingType) n p c (D : 'M[R]_n) (source target : 'I_p -> 'I_n) inverse
    (critical : 'I_c -> 'I_n) order :
  vector_field D source target inverse -> topological_order D source target order ->
  numbers_unpaired_cells source target critical -> exists F, is_flow D source target inverse critical F.
Proof.
move=> field ordered numbering; have bounded i : (order i < (\max_j order j).+1)%N by rewrite ltnS leq_bigmax.
by eexists; apply/(flow_is_f field ordered numbering bounded).
Qed.

Section Direction.
Variables (n p c : nat) (name : 'I_n -> positive) (source target : 'I_p -> 'I_n) (critical : 'I_c -> 'I_n).
Variables (d : operator) (no_later : rel positive) (result : trie chain).

Hypotheses (name_inj : injective name) (source_inj : injective source) (target_inj : injective target).
Hypothesis apart : forall i j, source i != target j.
Hypothesis numbering : numbers_unpaired_cells source target critical.

Let field := codom (fun i => (name (source i), name (target i))).
Let kept := codom (name \o critical).
Hypothesis accepted : flowed d no_later field kept = Gives result.

Local Notation D := (among name d).
Let start := known field kept (waiting field).
Let followed := follow_paths d (map fst field) kept start.

Let checks : [/\ forall i, occurs_oddly (name (source i)) (d (name (target i))),
  forall i, ~~ pending followed (name (source i)), forall k, has_flow followed (d (name (critical k))),
  exists reach, obeys d no_later field kept reach
  & result = fill [::] id (fun x => flow followed (d x)) kept Leaf].
Proof.
move: accepted; rewrite /flowed image_ofE -/start -/followed; move: (snd _) => reach.
case: ifP => // /allP units; case: ifP => // /andP [/allP ended /allP flows]; case: ifP => // rule [<-].
split=> // [i|i|k|]; last by exists reach.
- exact: (units _ (codom_f _ i)).
- exact: (ended _ (map_f fst (codom_f _ i))).
exact: (flows _ (codom_f _ k)).
Qed.

Variant first_mark : positive -> mark -> Prop :=
  | OfCritical k : first_mark (name (critical k)) (Flows [:: name (critical k)])
  | OfTarget i : first_mark (name (target i)) (Flows [::])
  | OfSource i : first_mark (name (source i)) (Waiting (name (target i)))
  | OfNone x of x \notin map fst field : first_mark x Unpaired.

Let startP x : first_mark x (mark_of start x).
Proof.
rewrite /start /known /waiting /mark_of.
by do 3 (case: fillP => [_ /codomP [? ->] ->|?]; first by constructor); constructor.
Qed.

Let source_waits i : awaited (mark_of start (name (source i))) = Some (name (target i)).
Proof.
move E: (name _) => x; case: (startP x) E => [k|j|j|y absent].
- by move/name_inj => same; have := numbering.2 (critical k); rewrite codom_f -same codom_f.
- by move/name_inj/eqP; rewrite (negbTE (apart i j)).
- by move/name_inj/source_inj ->.
by move=> same; case/negP: absent; rewrite -same; apply: (map_f fst (codom_f _ i)).
Qed.

Let listed_face s t : D s t != 0 -> name s \in (d (name t) : seq _).
Proof. by rewrite mxE; apply: coefficient_listed. Qed.

Lemma flowed_field : vector_field D source target (fun=> 1).
Proof. by split=> // i; have [units _ _ _ _] := checks; rewrite mxE occurs_oddly_sound units mulr1. Qed.

Lemma flowed_order : exists order, topological_order D source target order.
Proof.
apply: acyclic_has_order => i; have [_ /(_ i) ended _ _ _] := checks.
have := pending_ends (follow_paths_true _ _ _ _) ended; move same: (name _) => x ends.
elim: ends i same {ended} => {}x _ IH i same j ij; have /andP [other /listed_face face] := ij.
apply/connectP => -[[|k path] /=]; first by move=> _ /esym /eqP; apply/negP.
case/andP => jk down last_is; suff /IH /(_ j erefl k jk) /negP [] : follows d start (name (source j)) x.
  by apply: connect_trans (connect1 ij); apply/connectP; exists path.
exists (name (target i)); rewrite -same ?source_waits //.
by rewrite without_filter mem_rev mem_filter face (inj_eq name_inj) (inj_eq source_inj) other.
Qed.

Section Row.
Variables (F : 'M['F_2]_(c, n)) (k : 'I_c).
Hypothesis flows : is_flow D source target (fun=> 1) critical F.

Let row x := \sum_s F k s * (x == name s)%:R.

Let row_name s : row (name s) = F k s.
Proof.
rewrite /row (bigD1 s) //= eqxx mulr1 big1 ?addr0 // => r other.
by rewrite (inj_eq name_inj) eq_sym (negbTE other) mulr0.
Qed.

Let row_chain x : \sum_(y <- x) row y = \sum_s F k s * coefficient x (name s).
Proof. by rewrite exchange_big; apply: eq_bigr => s _; rewrite mulr_sumr. Qed.

Let row_solves : solves d start (name (critical k)) row.
Proof.
split=> x y; case: (startP x) => // j [<-]; rewrite row_name.
- have /colP /(_ k) := flow_critical flows j; rewrite !mxE => ->.
  by rewrite /coefficient big_seq1 (inj_eq name_inj) (inj_eq numbering.1) eq_sym.
- by have /colP /(_ k) := flow_target flows j; rewrite !mxE coefficient_nil.
have /colP /(_ k) := flow_source flows j; rewrite !mxE summxE => ->.
rewrite (oppr_char2 (char_Fp (isT : prime 2))) mul1r row_chain big_mkcond; apply: eq_bigr => s _.
rewrite !mxE /coefficient without_filter (perm_big _ (permEl (perm_rev _))) big_filter.
have [->|other] := eqVneq s (source j); first by rewrite big1 ?mulr0 // => z /negbTE ->.
rewrite /= mulrC [in RHS]big_mkcond; congr (_ * _); apply: eq_bigr => z _.
by case: (eqVneq z (name s)) => [->|]; rewrite ?if_same // (inj_eq name_inj) other.
Qed.

Lemma flowed_entry j : among (name \o critical) (fetch [::] result) k j = flow_boundary D critical F k j.
Proof.
have [_ _ known _ ->] := checks; rewrite !mxE fill_id codom_f.
rewrite (flow_solves (follow_paths_true _ _ _ _) (known j) row_solves) row_chain.
by apply: eq_bigr => s _; rewrite !mxE.
Qed.

End Row.

Lemma flowed_result : exists2 F, is_flow D source target (fun=> 1) critical F &
  among (name \o critical) (fetch [::] result) = flow_boundary D critical F.
Proof.
have [order ordered] := flowed_order; have [F flows] := total_flow flowed_field ordered numbering.
by exists F => //; apply/matrixP => k j; apply: flowed_entry.
Qed.

Lemma flowed_rule : exists latest : 'I_p -> positive,
  [/\ forall i s, D s (target i) != 0 -> no_later (name s) (name (source i)),
      forall i, no_later (name (target i)) (latest i),
      forall i j, D (source j) (target i) != 0 -> no_later (latest j) (latest i)
    & forall k j, D (source j) (critical k) != 0 -> no_later (latest j) (name (critical k))].
Proof.
have [_ _ _ [reach /andP [/allP pairs /allP cells]] _] := checks.
pose latest i := head xH (flow_of (mark_of reach (name (source i)))).
have one i : flow_of (mark_of reach (name (source i))) = [:: latest i].
  by have /andP [_] := pairs _ (codom_f _ i); rewrite /latest; case: (flow_of _) => [|? []].
exists latest; split=> [i s|i|i j|k j].
- by move/listed_face; have /andP [/allP + _] := pairs _ (codom_f _ i); apply.
- by have /andP [_] := pairs _ (codom_f _ i); rewrite one => /andP [].
- move/listed_face => face; have /andP [_] := pairs _ (codom_f _ i).
  by rewrite one => /andP [_ /allP /(_ _ face)]; rewrite one => /andP [].
by move/listed_face => face; have /allP /(_ _ face) := cells _ (codom_f _ k); rewrite one => /andP [].
Qed.

End Direction.
