namespace StreamFunction.Tests;

public class AccuracyTests
{
    private static readonly StokesProblem Cavity = new(Mesh.UnitSquare(4))
    {
        Boundaries = [Sliding("top", _ => (1, 0)), NoSlip()],
    };

    [Fact]
    public void The_corner_eddies_of_a_cavity_have_Moffatts_ratios()
    {
        // Each cell's error counts against the flow around it, so faint eddies attract cells too.
        var solver = new AdaptiveSolver<StokesSolution>(
            (mesh, degree, _) =>
                (
                    Cavity with
                    {
                        Mesh = mesh,
                        Method = new Ripg { Degree = degree },
                    }
                ).Solve(),
            flow => [.. flow.ErrorIndicators().Select((error, cell) => error * Weight(flow.Mesh, cell))],
            flow => [Eddy(flow, 0.01, 0.1, sign: 1).Strength, Eddy(flow, 0.0005, 0.005, sign: -1).Strength]
        );
        var flow = solver.Solve(Cavity.Mesh, new Accuracy(1e-2) { Degree = 5 }).Solution;

        var first = Eddy(flow, 0.01, 0.1, sign: 1);
        var second = Eddy(flow, 0.0005, 0.005, sign: -1);
        (first.Distance / second.Distance).ShouldBeWithin(0.03, of: 16.56743);
        (first.Strength / second.Strength).ShouldBeWithin(0.03, of: 36267.55);

        static double Weight(Mesh mesh, int cell) =>
            mesh.Position(new Location(cell, ReferenceTriangle.Centroid)) is { Y: < 0.9 } at
                ? Math.Pow(at.Length + 0.002, -6)
                : 1e-3;

        static (double Distance, double Strength) Eddy(StokesSolution flow, double from, double to, int sign) =>
            Enumerable
                .Range(0, 1000)
                .Select(step => double.Lerp(from, to, step / 1e3))
                .Select(x => (x, sign * flow.StreamFunction.Value((x, x))))
                .MaxBy(sample => sample.Item2);
    }

    [Fact]
    public void Indicators_scale_with_the_viscosity_and_ignore_a_hydrostatic_force()
    {
        var plain = Cavity.Solve().ErrorIndicators();
        var heavy = (Cavity with { Viscosity = 1e21, Force = _ => (0, -1e21) }).Solve().ErrorIndicators();
        heavy
            .Select(error => error / 1e21)
            .Should()
            .Equal(plain, (one, other) => Math.Abs(one - other) < 1e-9 * plain.Max());
    }

    [Fact]
    public void A_fluid_at_rest_is_accurate_at_once() =>
        (Cavity with { Boundaries = [NoSlip()] }).SolveTo(1e-6).Solution.RootMeanSquareVelocity.Should().Be(0);

    [Fact]
    public void A_budget_ends_in_an_error_with_the_best_flow()
    {
        var error = Refuses<AccuracyException<StokesSolution>>(
            () => Cavity.SolveTo(new Accuracy(1e-9) { MaximumUnknowns = 4000 }),
            "*budget of 4,000*"
        );
        error.Best.Unknowns.Should().BeLessThan(4000);
        error.Best.RelativeError.Should().BeInRange(1e-9, 0.1);
    }

    [Fact]
    public void A_quantity_that_diverges_is_never_claimed() =>
        Refuses<AccuracyException<StokesSolution>>(
            () => Cavity.SolveTo(1e-3, flow => [flow.Dissipation]),
            "*was not reached*"
        );

    [Fact]
    public void An_accuracy_beyond_round_off_is_never_claimed()
    {
        var channel = Cavity with { Boundaries = [Pressure("left", _ => 1), NoSlip()], Force = at => (at.Y, 0) };
        Refuses<AccuracyException<StokesSolution>>(
            () => channel.SolveTo(new Accuracy(1e-17) { MaximumUnknowns = 10_000 }),
            "*was not reached*"
        );
    }
}
