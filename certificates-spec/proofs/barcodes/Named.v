(* The matrix of an operator on named cells, and what the tables of Cancel.v hold. *)
From Coq Require Import NArith.
From Coq Require List.
From mathcomp Require Import all_ssreflect ssralg zmodp matrix.
From Homcert Require Import Sparse Dense Flow FlowSoundness Points PointFacts Cancel.
Import GRing.Theory.
Set Implicit Arguments.
Unset Strict Implicit.
Local Open Scope ring_scope.

Definition among n (name : 'I_n -> positive) (d : operator) : 'M['F_2]_n :=
  \matrix_(i, j) coefficient (d (name j)) (name i).

Lemma image_ofE A B (f : A -> B) l : image_of f l = map f l.
Proof. exact: image_of_map. Qed.

Lemma thoseE A (test : pred A) l : those test l = filter test l.
Proof. exact: those_filter. Qed.

Lemma rev_appendE A (l r : seq A) : List.rev_append l r = rev l ++ r.
Proof. exact: catrevE. Qed.

Lemma InP (A : eqType) (a : A) l : reflect (List.In a l) (a \in l).
Proof.
elim: l => [|b l IH]; first by right.
by rewrite inE eq_sym; apply: (iffP predU1P) => -[|/IH]; by [left | right].
Qed.

Lemma NoDupP (A : eqType) (l : seq A) : reflect (List.NoDup l) (uniq l).
Proof.
elim: l => [|a l IH] /=; first by left; constructor.
by apply: (iffP andP) => [[/InP ? /IH ?]|/List.NoDup_cons_iff [/InP ? /IH ?]]; constructor.
Qed.

Lemma leb_leq (a b : N) : (a <=? b)%num = (N.to_nat a <= N.to_nat b)%N.
Proof. by apply/N.leb_spec0/leP; Lia.lia. Qed.

Lemma ltb_ltn (a b : N) : (a <? b)%num = (N.to_nat a < N.to_nat b)%N.
Proof. by rewrite N.ltb_antisym leb_leq ltnNge. Qed.

Variant filled (A : eqType) B (place : A -> positive) (value : A -> B) (l : seq A) (before : B) c : B -> Prop :=
  | Filled a of a \in l & c = place a : filled place value l before c (value a)
  | Untouched of c \notin map place l : filled place value l before c before.

Lemma fillP (A : eqType) B (default : B) place value (l : seq A) t c :
  filled place value l (fetch default t c) c (fetch default (fill default place value l t) c).
Proof.
elim: l t => [|a l IH] t /=; first by right.
case: IH => [b listed same|absent]; first by left; rewrite // inE listed orbT.
rewrite fetch_alter; have [<-|other] := eqVneq (place a) c; first by left; rewrite ?mem_head.
by right; rewrite /= inE eq_sym negb_or other.
Qed.

Lemma fill_id B (default : B) value (l : seq positive) t c :
  fetch default (fill default id value l t) c = if c \in l then value c else fetch default t c.
Proof. by case: fillP => [a listed ->|]; [rewrite listed | rewrite map_id => /negbTE ->]. Qed.

Lemma leave_out_sound paired cells rest : uniq cells -> leave_out paired cells = Gives rest ->
  perm_eq (paired ++ rest) cells.
Proof.
rewrite /leave_out => distinct; set take := fun _ _ => _; set whole := fill _ _ _ _ _.
have taken l (state := List.fold_left take l (whole, true)) : state.2 ->
    [/\ uniq l, all (mem cells) l & forall c, fetch false state.1 c = (c \notin l) && (c \in cells)].
  rewrite {}/state; elim/last_ind: l => [_|l c]; first by split=> // c; rewrite fill_id; case: (c \in cells).
  rewrite rcons_uniq all_rcons -cats1 List.fold_left_app; case: (List.fold_left take l _) => free fine /= IH.
  case/andP => /IH [-> -> left]; rewrite left => /andP [-> ->]; split=> // s.
  by rewrite fetch_alter left mem_cat inE (eq_sym s); case: (c == s); rewrite ?orbT ?orbF.
case: (List.fold_left _ _ _) (taken paired) => free [] //= [] // once /allP there left [<-].
rewrite thoseE; apply: uniq_perm => // [|c].
  by rewrite cat_uniq once filter_uniq // andbT; apply/hasPn => c; rewrite mem_filter left => /andP [/andP []].
by rewrite mem_cat mem_filter left; case: (c \in paired) (there c) => [/(_ isT) /= ->|_]; rewrite //= andbb.
Qed.

Lemma among_transposed n (name : 'I_n -> positive) d : injective name ->
  among name (fetch [::] (transposed (codom name) d)) = (among name d)^T.
Proof.
move=> name_inj; apply/matrixP => i j; rewrite !mxE /transposed; set add := fun _ _ => _.
have one t c : coefficient (fetch [::] (add t c) (name j)) (name i) =
               coefficient (fetch [::] t (name j)) (name i) + (c == name i)%:R * coefficient (d c) (name j).
  rewrite /add; elim: (d c) t => [|s x IH] t /=; first by rewrite coefficient_nil mulr0 addr0.
  rewrite IH fetch_alter coefficient_cons mulrDr addrA; congr (_ + _).
  by case: (s == _); rewrite ?mulr0 ?addr0 // coefficient_cons mulr1 addrC.
transitivity (\sum_(c <- codom name) (c == name i)%:R * coefficient (d c) (name j)).
  elim/last_ind: (codom name) => [|l c IH]; first by rewrite big_nil coefficient_nil.
  by rewrite -cats1 List.fold_left_app big_cat big_seq1 /= one IH.
rewrite big_image (bigD1 i) //= eqxx mul1r big1 ?addr0 // => k other.
by rewrite (inj_eq name_inj) (negbTE other) mul0r.
Qed.

(* Any list can be numbered. *)
Lemma list_of_ordinals A (l : seq A) : exists p (e : 'I_p -> A), l = codom e.
Proof. by exists (size l), (tnth (in_tuple l)); rewrite codomE map_tnth_enum. Qed.

Lemma through_names n (name : 'I_n -> positive) p (e : 'I_p -> positive) :
  (forall i, e i \in codom name) -> exists place, e =1 name \o place.
Proof. by move=> named; exists (fun i => iinv (named i)) => i; rewrite /= f_iinv. Qed.
