using static StreamFunction.BoundaryCondition;

namespace Geodynamics.Tests;

/// <summary>How an even strain rate divides between mechanisms, which has a closed form.</summary>
public class YieldingTests
{
    private const double Size = 2e4;
    private const double Rate = 1e-14;
    private const double Strength = 5e7;

    private static readonly Composition Strain = new("strain", _ => 0) { Rate = tracer => tracer.PlasticStrainRate };

    [Theory]
    [InlineData(1, false)]
    [InlineData(3, false)]
    [InlineData(3, true)]
    public void What_does_not_creep_at_the_yield_stress_is_plastic(double exponent, bool isOwnLimit)
    {
        var creep = Bearing(2 * Strength, exponent);
        var law = isOwnLimit
            ? creep.WithYieldLimit(VonMises(_ => Strength))
            : creep.WithPlasticity(new Plasticity { Cohesion = Strength });
        Sheared(law, strain: 0.01)
            .Tracers!.Values(Strain)
            .Average()
            .ShouldBeWithin(1e-6, 0.01 * (1 - Math.Pow(0.5, exponent)));
    }

    [Theory]
    [InlineData(30)]
    [InlineData(0.75)]
    public void A_phase_change_stiffens_the_creep_and_leaves_the_yield_stress(double ratio)
    {
        var deep = new PhaseChange
        {
            Depth = -Size,
            Width = 1,
            ViscosityRatio = ratio,
        };
        var state = Sheared(
            Bearing(2 * Strength, 1).WithYieldLimit(VonMises(_ => Strength)).Limited(1e21, 1e25),
            strain: 0.01,
            deep
        );
        state.Flow.Stress((Size / 3, Size / 3)).XY.ShouldBeWithin(1e-6, Strength);
        state.Tracers!.Values(Strain).Average().ShouldBeWithin(1e-6, 0.01 * (1 - 0.5 / ratio));
    }

    [Fact]
    public void A_limit_that_is_not_reached_leaves_the_creep() =>
        Sheared(Bearing(Strength, 1).WithYieldLimit(VonMises(_ => 10 * Strength)), strain: 0.01)
            .Flow.Stress((Size / 3, Size / 3))
            .XY.ShouldBeWithin(1e-6, Strength);

    [Fact]
    public void Tosis_law_gathers_the_strain_that_its_viscous_part_does_not_take()
    {
        var plasticViscosity = 0.5 + 1e-14 / (Math.Sqrt(2) * Rate);
        var state = Sheared(Rheologies.Tosi(1, 1, yieldStress: 1e-14, plasticViscosity: 0.5), strain: 0.01);
        state.Tracers!.Values(Strain).Average().ShouldBeWithin(1e-6, 0.01 / (1 + plasticViscosity));
    }

    [Fact]
    public void A_limit_of_ones_own_weakens_with_its_plastic_strain()
    {
        var weakening = new StrainWeakening(Strain, 0, 0.002);
        var law = Bearing(100 * Strength, 1)
            .WithYieldLimit(VonMises(state => Strength * (1 - 0.25 * weakening.Progress(state))));
        Sheared(law, strain: 0.01).Flow.Stress((Size / 3, Size / 3)).XY.ShouldBeWithin(1e-6, 0.75 * Strength);
    }

    /// <summary>Two laws that bear a stress at the whole rate take the shares s and s³ at the share s of it.</summary>
    [Fact]
    public void Mechanisms_in_true_series_bear_one_stress()
    {
        var state = Sheared(Bearing(Strength, 1).SharingStressWith(Bearing(Strength, 3)), strain: 0.01);
        var share = state.Flow.Stress((Size / 3, Size / 3)).XY / Strength;
        (share + Math.Pow(share, 3)).ShouldBeWithin(1e-8, 1);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Pure_shear_of_yielded_rock_is_even(bool isByResidual)
    {
        var model = Block(new Plasticity { Cohesion = Strength, Regularisation = 1e17 }) with
        {
            Boundaries = [NormalVelocity("right", _ => (Rate * Size, 0)), Pressure("top", _ => 0), FreeSlip()],
            Convergence = isByResidual ? new FlowConvergence() : null,
            Method = new Ripg { Degree = 4 },
        };
        var state = model.InitialState();
        var error = state.Integrate(at => (state.Velocity.Value(at) - Rate * new Vector2D(at.X, -at.Y)).Length);
        (error / (Rate * Math.Pow(Size, 3))).Should().BeLessThan(1e-6);
    }

    [Fact]
    public void A_load_above_the_strength_is_named_as_the_cause()
    {
        var model = Block(new Plasticity { Cohesion = Strength }) with
        {
            Boundaries = [Pressure("right", _ => 5 * Strength), Pressure("top", _ => 0), FreeSlip()],
        };
        Refuses<ConvergenceException>(() => model.InitialState(), "*diverged*more than the material can bear*");
    }

    /// <summary>The power law that bears a stress at the whole rate.</summary>
    private static Rheology Bearing(double stress, double exponent) =>
        Rheologies.Constant(stress / (2 * Rate)).WithPowerLaw(exponent, Math.Sqrt(2) * Rate);

    private static YieldLimit VonMises(Func<MaterialState, double> strength) =>
        (_, state) => strength(state) / (Math.Sqrt(2) * state.StrainRate);

    private static ConvectionModel Block(Plasticity plasticity) =>
        new(Mesh.Rectangle((0, 0), (Size, Size), 5, 5, diagonals: Diagonals.Crossed))
        {
            Material = new Material { Viscosity = Bearing(2 * Strength, 1).WithPlasticity(plasticity) },
            Gravity = Gravity.Downward,
        };

    private static ConvectionState Sheared(Rheology law, double strain, params PhaseChange[] changes)
    {
        var mesh = Mesh.Rectangle((0, 0), (Size, Size), 2, 2).WithPeriodicSides("left", "right");
        var model = new ConvectionModel(mesh)
        {
            Material = new Material { Viscosity = law },
            Gravity = Gravity.Downward,
            PhaseChanges = changes,
            Boundaries = [NoSlip("bottom"), Sliding("top", _ => (2 * Rate * Size, 0))],
            Tracers = Tracers.InCells(mesh, 9).Carrying(Strain),
        };
        return model
            .Evolve(model.InitialState(), new() { FixedStep = strain / Rate / 5, EndTime = strain / Rate })
            .Last();
    }
}
