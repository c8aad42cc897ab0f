using static StreamFunction.BoundaryCondition;

namespace Geodynamics.Tests;

public class ElasticityTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_stress_in_simple_shear_turns_as_Jaumanns_rate_says(bool isTaylorHood)
    {
        var model = Sheared(Rheologies.Constant(1), speed: 2) with
        {
            Method = isTaylorHood ? new TaylorHood() : new Ripg(),
        };

        // Later, a stress as large as the modulus would make the uniform flow unstable.
        const double Time = 0.6;
        var stress = StressAt(model, Time);

        var decay = new System.Numerics.Complex(1, -2);
        var exact = 2 * (1 - System.Numerics.Complex.Exp(-decay * Time)) / decay;
        stress.XY.ShouldBeWithin(2e-3, of: exact.Real);
        stress.XX.ShouldBeWithin(2e-3, of: exact.Imaginary);
        stress.YY.ShouldBeWithin(2e-3, of: -exact.Imaginary);
    }

    [Theory]
    [InlineData("box", 2)]
    [InlineData("box", 3)]
    [InlineData("cylinder", 3)]
    [InlineData("sector", 3)]
    public void Many_short_steps_do_not_make_an_uneven_stress_drift(string shape, int degree)
    {
        // Under slow, steady walls, a uniform Maxwell body has the viscous stress times 1 − exp(−t).
        const double Speed = 1e-4;
        var isRound = shape == "sector";
        var mesh = isRound
            ? Mesh.AnnularSector(1, 2, Math.PI / 2, 3, 6).WithPeriodicSides("start", "end")
            : Mesh.UnitSquare(6);
        var viscous = new ConvectionModel(mesh)
        {
            Material = new Material { Viscosity = Rheologies.Constant(1) },
            Gravity = isRound ? Gravity.Radial() : Gravity.Downward,
            IsAxisymmetric = shape == "cylinder",
            Method = new Ripg { Degree = degree },
            Boundaries = isRound
                ? [NoSlip("inner"), Sliding("outer", at => Speed * new Vector2D(-at.Y, at.X))]
                : [Sliding("top", at => (Speed * double.SinPi(at.X), 0)), FreeSlip()],
        };
        var elastic = viscous with { Material = viscous.Material with { ShearModulus = _ => 1 } };
        var limit = viscous.InitialState().Flow;

        // What is left is the mesh's own error, which more steps must not add to.
        ErrorAfter(steps: 300).Should().BeLessThan(Math.Min(1.3 * ErrorAfter(steps: 100), degree == 2 ? 0.5 : 0.1));

        double ErrorAfter(int steps)
        {
            var last = elastic
                .Evolve(elastic.InitialState(), new TimeStepping { FixedStep = 0.5 / steps })
                .ElementAt(steps - 1);
            var error = last.Integrate(point =>
                Math.Pow((last.Flow.DeviatoricStress(point) - Expected(point)).Norm, 2)
            );
            return Math.Sqrt(error / last.Integrate(point => Math.Pow(Expected(point).Norm, 2)));
        }

        Tensor2D Expected(MeshPoint point) => (1 - Math.Exp(-0.5)) * limit.DeviatoricStress(point);
    }

    [Theory]
    [InlineData(1e-3)]
    [InlineData(1e-12)]
    public void Output_times_that_nearly_coincide_leave_a_run_as_it_is(double gap)
    {
        var model = new ConvectionModel(Mesh.UnitSquare(4))
        {
            Material = new Material
            {
                Viscosity = Rheologies.Constant(1),
                ShearModulus = _ => 1,
                Density = s => 1e-3 * Math.Exp(-25 * (s.Position - (0.5, 0.5)).LengthSquared),
            },
            Gravity = Gravity.Downward,
        };
        ConvectionState Through(params double[] times) =>
            times.Aggregate(model.InitialState(), (state, time) =>
                model.Evolve(state, new TimeStepping { FixedStep = 0.05, EndTime = time }).Last()
            );

        var before = Through(0.2);
        var after = Through(0.2, 0.2 + 0.05 * gap, 0.2 + 0.1 * gap);

        after.RootMeanSquareVelocity.ShouldBeWithin(1e-2, before.RootMeanSquareVelocity);
        Middle(Through(0.2, after.Time, 0.5)).YY.ShouldBeWithin(1e-2, Middle(Through(0.5)).YY);
    }

    [Fact]
    public void Short_steps_that_are_asked_for_follow_a_sudden_load()
    {
        var model = Sheared(Rheologies.Constant(1), speed: 0) with
        {
            Boundaries = [InTime(time => Sliding("top", _ => (time > 1 ? 1 : 0, 0))), NoSlip()],
        };
        var resting = model.Evolve(model.InitialState(), new TimeStepping { FixedStep = 0.5, EndTime = 1 }).Last();

        var loaded = model.Evolve(resting, new TimeStepping { FixedStep = 1e-6, EndTime = 1 + 1e-5 }).Last();

        Middle(loaded).XY.ShouldBeWithin(0.01, of: 1e-5);
    }

    [Fact]
    public void A_spring_loads_until_it_yields_and_then_only_the_plastic_strain_grows()
    {
        const double Speed = 1e-3;
        var strain = new Composition("strain", _ => 0) { Rate = tracer => tracer.PlasticStrainRate };
        var model = Sheared(Rheologies.Constant(1e9).WithPlasticity(new Plasticity { Cohesion = Speed }), Speed);
        model = model with { Tracers = Tracers.InCells(model.Mesh, 9).Carrying(strain) };
        StressAt(model, time: 0.5).XY.ShouldBeWithin(1e-4, of: Speed / 2);

        var last = model.Evolve(model.InitialState(), new TimeStepping { EndTime = 3, MaximumStep = 0.02 }).Last();
        Middle(last).XY.ShouldBeWithin(1e-4, of: Speed);
        last[strain].Integrate().ShouldBeWithin(0.02, of: Speed / 2 * (3 - 1));
    }

    [Fact]
    public void A_power_law_bears_its_own_stress_once_the_spring_is_loaded()
    {
        // The shear stress is μ times the speed, and sqrt(ε:ε) is the speed over √2.
        var law = Rheologies
            .Constant(1)
            .WithPowerLaw(exponent: 3, referenceStrainRate: 1e-3 / Math.Sqrt(2) / 8)
            .Limited(1e-3, 1e3);
        StressAt(Sheared(law, speed: 1e-3), time: 5).XY.ShouldBeWithin(1e-3, of: 1e-3 / 4);
    }

    [Fact]
    public void A_stress_relaxes_in_a_model_that_goes_on_at_rest()
    {
        var moving = Sheared(Rheologies.Constant(1), speed: 1e-3);
        var loaded = moving.Evolve(moving.InitialState(), new TimeStepping { EndTime = 1 }).Last();
        var resting = moving with { Boundaries = [NoSlip()] };
        var later = resting.Evolve(loaded, new TimeStepping { EndTime = 2, FixedStep = 0.01 }).Last();
        Middle(later).XY.ShouldBeWithin(0.02, of: 1e-3 * (1 - 1 / Math.E) / Math.E);
    }

    [Fact]
    public void A_cylinder_that_is_squeezed_builds_up_its_hoop_stress_too()
    {
        var model = new ConvectionModel(Mesh.UnitSquare(2))
        {
            IsAxisymmetric = true,
            Material = new Material { Viscosity = Rheologies.Constant(1), ShearModulus = _ => 1 },
            Gravity = Gravity.Downward,
            Boundaries = [NormalVelocity("top", _ => (0, -2e-3)), Pressure("right", _ => 0), FreeSlip("bottom")],
        };
        var last = model.Evolve(model.InitialState(), new TimeStepping { EndTime = 1 }).Last();
        last.Flow.Stress((0.4, 0.3)).YY.ShouldBeWithin(2e-3, of: -6e-3 * (1 - 1 / Math.E));
    }

    [Fact]
    public void A_wave_on_an_elastic_half_space_jumps_and_then_creeps_as_Cathles_found()
    {
        // The load of the topography itself: it first sinks by the elastic share, and then decays in t_v + t_M.
        const double Amplitude = 1e-5;
        var mesh = Mesh.Rectangle((0, -3), (1, 0), 12, 12)
            .Map(at => (at.X, -at.Y * at.Y / 3 + Amplitude * double.CosPi(at.X)));
        var model = new ConvectionModel(mesh)
        {
            Material = new Material
            {
                Viscosity = Rheologies.Constant(1),
                ShearModulus = _ => 0.5,
                Density = _ => 1,
            },
            Gravity = Gravity.Downward,
            FreeSurface = new FreeSurface(),
        };
        var time = double.Tau + 2;
        var heights = model
            .Evolve(model.InitialState(), new TimeStepping { EndTime = time, FixedStep = time / 30 })
            .Last()
            .Surface.Heights;
        ((heights[0] - heights[^1]) / 2).ShouldBeWithin(0.01, of: Amplitude * double.Tau / time / Math.E);
    }

    private static ConvectionModel Sheared(Rheology law, double speed) =>
        new(Mesh.UnitSquare(3).WithPeriodicSides("left", "right"))
        {
            Material = new Material { Viscosity = law, ShearModulus = _ => 1 },
            Gravity = Gravity.Downward,
            Boundaries = [Sliding("top", _ => (speed, 0)), NoSlip()],
        };

    private static Tensor2D StressAt(ConvectionModel model, double time) =>
        Middle(model.Evolve(model.InitialState(), new TimeStepping { EndTime = time }).Last());

    private static Tensor2D Middle(ConvectionState state) =>
        state.Flow.DeviatoricStress(state.Mesh.PointAt((0.4, 0.45)));
}
