(* What the functions of Frame.v compute. *)
From Coq Require Import ssreflect Arith Bool List NArith Lia.
From Homcert Require Import Sparse Pixels Points PointFacts Frame.
Import ListNotations.
Local Open Scope N_scope.

Definition lists (l : list point) (set : point -> Prop) : Prop := forall p, In p l <-> set p.
Definition decides (test : point -> bool) (set : point -> Prop) : Prop := forall p, test p = true <-> set p.

Lemma below_seq n : below n = map N.of_nat (seq 0 (N.to_nat n)).
Proof.
rewrite /below N2Nat.inj_iter; set next := fun _ => _.
suff counted k i : Nat.iter k next (N.of_nat (i + k), []) = (N.of_nat i, map N.of_nat (seq i k)).
  by have := counted (N.to_nat n) O; rewrite [(0 + _)%nat]/= N2Nat.id => ->.
elim: k i => [|k IH] i; first by rewrite Nat.add_0_r.
by rewrite -Nat.add_succ_comm [LHS]/= (IH (S i)) /next Nat2N.inj_succ N.pred_succ.
Qed.

Lemma in_below i n : In i (below n) <-> i < n.
Proof.
rewrite below_seq in_map_iff; split=> [[k [<- /in_seq]]|less]; first lia.
by exists (N.to_nat i); rewrite in_seq; lia.
Qed.

Lemma nth_below {A} (f : N -> A) default n i :
  nth (N.to_nat i) (image_of f (below n)) default = if i <? n then f i else default.
Proof.
rewrite image_of_map below_seq map_map; set g := fun _ => _; case: N.ltb_spec => ?.
  by rewrite (nth_indep _ _ (g O)) ?map_nth ?seq_nth ?map_length ?seq_length /g /= ?N2Nat.id //; lia.
by rewrite nth_overflow // map_length seq_length; lia.
Qed.

Lemma in_image_sides size p :
  in_image size p <-> z_of p < z_of (sides size) /\ y_of p < y_of (sides size) /\ x_of p < x_of (sides size).
Proof. by case: size => * /=; lia. Qed.

Lemma is_inside_decides size : decides (is_inside size) (in_image size).
Proof. by move=> p; rewrite in_image_sides !andb_true_iff !N.ltb_lt; tauto. Qed.

Lemma foreground_where size c test p : foreground (mask_where size c test) p <-> in_image size p /\ test p = true.
Proof.
rewrite -is_inside_decides -andb_true_iff /foreground; case: p => z y x.
have -> : slices (mask_where size c test) = image_of (fun z => image_of (fun y =>
    image_of (fun x => test (At z y x)) (below (x_of (sides size)))) (below (y_of (sides size))))
    (below (z_of (sides size))) by case: size.
have nothing A (default : A) k : nth k [] default = default by case: k.
rewrite /is_inside; cbn [z_of y_of x_of].
by do 3 (rewrite nth_below; case: (_ <? _); rewrite ?nothing //).
Qed.

Lemma pixels_where_lists size {test set} :
  decides test set -> lists (pixels_where size test) (fun p => in_image size p /\ set p).
Proof. by move=> decided p; rewrite in_pixels foreground_where decided. Qed.

Lemma look_up_tabulate {A} (default : A) f l p :
  look_up default (tabulate default f l) p = if in_dec point_eq_dec p l is left _ then f p else default.
Proof.
rewrite /tabulate; elim/rev_ind: l => // q l IH; rewrite fold_left_app [LHS]/= look_up_assign {}IH.
case: (in_dec _ p (_ ++ _)); rewrite in_app_iff /=.
all: by case: point_eq_dec => [->|?]; try case: in_dec; intuition.
Qed.
