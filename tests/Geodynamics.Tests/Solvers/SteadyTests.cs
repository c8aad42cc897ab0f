namespace Geodynamics.Tests;

public class SteadyTests
{
    private const double BlankenbachNusselt = 4.884409;

    [Theory]
    [InlineData(0)]
    [InlineData(700)]
    [InlineData(-1e4)]
    public void Below_the_onset_there_is_conduction(double rayleigh)
    {
        var state = new ConvectionModel(Mesh.UnitSquare(8)) { Rayleigh = rayleigh }.SolveSteady();
        state.Nusselt.ShouldBeWithin(1e-9, 1);
        state.RootMeanSquareVelocity.Should().BeLessThan(1e-5);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Just_above_the_onset_there_is_convection_even_from_pure_conduction(bool startsFromConduction)
    {
        // Malkus and Veronis (1958): near the onset, Nu − 1 = 2 (1 − Ra_c/Ra).
        var model = new ConvectionModel(Mesh.UnitSquare(8))
        {
            Rayleigh = 1.03 * 8 * Math.Pow(Math.PI, 4),
            InitialTemperature = startsFromConduction ? at => 1 - at.Y : null,
        };
        (model.SolveSteady().Nusselt - 1).ShouldBeWithin(0.03, 2 * (1 - 1 / 1.03));
    }

    [Fact]
    public void Other_geometries_hold_the_same_roll()
    {
        ConvectionModel[] models =
        [
            new(Mesh.Rectangle((0, 0), (2, 1), 24, 12).WithPeriodicSides("left", "right")) { Rayleigh = 1e4 },
            new(Mesh.UnitSquare(12))
            {
                Rayleigh = 1e4,
                Gravity = Gravity.Of(_ => (-1, 0), at => at.X),
                Top = "right",
                Bottom = "left",
            },
            new(Mesh.AnnularSector(1000, 1001, 1 / 1000.5, 12, 12)) { Rayleigh = 1e4 },
        ];
        foreach (var model in models)
            model.SolveSteady().Nusselt.ShouldBeWithin(5e-4, BlankenbachNusselt);
    }

    [Fact]
    public void An_earlier_state_on_another_mesh_shortens_the_search()
    {
        var model = ConvectionCase.Named("BB1a").CreateModel(14);
        var cold = new Counter();
        var warm = new Counter();
        var start = ConvectionCase.Named("BB1a").CreateModel(9).SolveSteady(progress: cold);
        model.SolveSteady(new() { Start = start }, warm).Nusselt.ShouldBeWithin(1e-4, BlankenbachNusselt);
        warm.Iterations.Should().BeLessThan(cold.Iterations);
    }

    [Fact]
    public void A_power_law_convects_although_it_is_rigid_at_rest()
    {
        var law = Rheologies.Constant(1).WithPowerLaw(exponent: 3);
        var model = new ConvectionModel(Mesh.UnitSquare(8, 0.7)) { Rayleigh = 1000, Viscosity = law };
        var state = model.SolveSteady();
        state.Nusselt.Should().BeGreaterThan(2);
        state.Work.ShouldBeWithin(1e-3, state.Nusselt - 1);
    }

    [Fact]
    public void Internal_heat_leaves_through_the_top()
    {
        var state = new ConvectionModel(Mesh.UnitSquare(8))
        {
            Rayleigh = 1e4,
            Heating = _ => 3,
            ThermalBoundaries = [ThermalCondition.Temperature("top", _ => 0)],
        }.SolveSteady();
        state.Heat.Outflow("top").ShouldBeWithin(1e-7, 3);
        state.RootMeanSquareVelocity.Should().BeGreaterThan(10);
        state.Overshoot.Should().BeLessThan(1e-3);
    }

    [Fact]
    public void A_coarse_mesh_that_corrects_the_steps_saves_most_of_them()
    {
        // Sime et al. (2023), Table 2. A given start has no coarse solvers to correct it.
        var model = ConvectionCase.Named("BB2a").CreateModel(64) with
        {
            Method = new Ripg { Degree = 2, Penalty = PenaltyRule.Pointwise() },
        };
        var corrected = new Counter();
        var plain = new Counter();
        var start = (model with { Mesh = Mesh.UnitSquare(32) }).SolveSteady();
        model.SolveSteady(progress: corrected).RootMeanSquareVelocity.ShouldBeWithin(1e-6, 481.246438);
        model.SolveSteady(new() { Start = start }, plain).RootMeanSquareVelocity.ShouldBeWithin(1e-6, 481.246438);
        corrected.OnLastMesh.Should().BeLessThan(plain.OnLastMesh * 2 / 3);
    }

    [Fact]
    public void An_unresolved_run_reports_its_overshoot() =>
        new ConvectionModel(Mesh.UnitSquare(4)) { Rayleigh = 3e5 }
            .SolveSteady()
            .Overshoot.Should()
            .BeGreaterThan(0.01);

    [Fact]
    public void Failures_are_reported()
    {
        var model = ConvectionCase.Named("T4").CreateModel(6);
        Refuses<ConvergenceException>(
            () => model.SolveSteady(new() { MaximumIterations = 5 }),
            "No steady state*last changes of 5*"
        )
            .History.Should()
            .HaveCount(5);
        Refuses<InvalidViscosityException>(
            () => (model with { Viscosity = state => state.Temperature - 0.5 }).SolveSteady(),
            "*positive*"
        );
        Refuses<OperationCanceledException>(() => model.SolveSteady(cancellationToken: new(canceled: true)), "*");
        Refuses<InvalidOperationException>(
            () => (model with { Tracers = Tracers.OnLattice(model.Mesh, 2, 2) }).SolveSteady(),
            "Tracers have no steady state*"
        );
    }

    private sealed class Counter : IProgress<SteadyProgress>
    {
        private readonly List<SteadyProgress> reports = [];

        public int Iterations => reports[^1].Iteration;

        public int OnLastMesh => reports.Count(report => report.Dofs == reports[^1].Dofs);

        public void Report(SteadyProgress value) => reports.Add(value);
    }
}
