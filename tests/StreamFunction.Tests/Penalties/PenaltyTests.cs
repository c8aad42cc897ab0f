namespace StreamFunction.Tests;

public class PenaltyTests
{
    // Two squares side by side, so |F|/|κ| = 2 on the facet between them, with μ = 1 on its left and 4 on its right.
    private static readonly Mesh Pair = Mesh.Rectangle((0, 0), (2, 1), 2, 1);

    [Fact]
    public void The_robust_rules_follow_their_formula_and_coincide_for_constant_cells()
    {
        foreach (
            var penalty in new[] { PenaltyRule.Bound(2), PenaltyRule.Pointwise(2) }.SelectMany(rule =>
                Penalties(rule, at => at.X < 1 ? 1 : 4)
            )
        )
        {
            penalty.ZetaHere.ShouldBeWithin(1e-14, 1 / 12.0);
            penalty.ZetaThere.ShouldBeWithin(1e-14, 1 / 24.0);
            penalty.WeightHere.ShouldBeWithin(1e-14, 2 / 3.0);
            penalty.Beta.ShouldBeWithin(1e-14, 64);
        }
    }

    [Fact]
    public void The_bound_takes_the_extremes_and_the_pointwise_rule_does_not()
    {
        // The viscosity is 9 on the upper half of the facet, and 1 elsewhere.
        static double Spike(MeshPoint at) => Math.Abs(at.X - 1) < 1e-6 && at.Y > 0.5 ? 9 : 1;
        Penalties(PenaltyRule.Bound(1), Spike)
            .Select(penalty => Math.Round(penalty.Beta, 9))
            .Should()
            .Equal(729, 729, 729, 729);
        Penalties(PenaltyRule.Pointwise(1), Spike)
            .Select(penalty => Math.Round(penalty.Beta, 9))
            .Should()
            .Equal(9, 9, 81, 81);
    }

    [Fact]
    public void The_classical_rule_takes_the_larger_side() =>
        Penalties(PenaltyRule.Classical(5), at => at.X < 1 ? 1 : 4)
            .Should()
            .AllBeEquivalentTo(new FacetPenalty(0.5, 5 * 9 * 8 * 2));

    [Fact]
    public void A_rule_of_ones_own_is_used_and_checked()
    {
        Penalties(new Constant(7), _ => 1).Should().AllBeEquivalentTo(new FacetPenalty(0.25, 7));
        Refuses<ArithmeticException>(() => Penalties(new Constant(-1), _ => 1), "*rule gave 0.25 and -1 at (1, *");
    }

    private static IReadOnlyList<FacetPenalty> Penalties(PenaltyRule rule, Func<MeshPoint, double> viscosity)
    {
        using var solver = new StokesSolver(
            new(Pair)
            {
                Viscosity = Viscosity.Of(viscosity),
                Boundaries = [NoSlip()],
                Method = new Ripg { Penalty = rule },
            }
        );
        return solver.Penalties(
            Pair.InteriorFacets().Single(facet => Pair.Position(Pair.Facets[facet].Here.At(0.5)).X == 1)
        );
    }

    private sealed class Constant(double beta) : PenaltyRule
    {
        public override FacetPenalty Between(in PenaltySide here, in PenaltySide there) => new(0.25, beta);

        public override double OnWall(in PenaltySide inside) => beta;
    }
}
