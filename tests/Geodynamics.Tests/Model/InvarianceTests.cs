using CsCheck;

namespace Geodynamics.Tests;

/// <summary>
/// Properties that need no reference value: the same physics, described in another way, gives the same answer.
/// </summary>
public class InvarianceTests
{
    private static readonly Mesh Unit = Meshes.Distorted(5);

    private static readonly Gen<Description> Descriptions =
        from length in Gen.Double[-3, 7]
        from contrast in Gen.Double[-6, 4]
        from offset in Gen.Double[0, 100]
        from viscosity in Gen.Double[-3, 24]
        from shift in Gen.Double[-1000, 1000]
        from isMirrored in Gen.Bool
        from seed in Gen.Int[1, 1000]
        select new Description(
            Math.Pow(10, length),
            Math.Pow(10, contrast),
            offset,
            Math.Pow(10, viscosity),
            shift,
            isMirrored,
            seed
        );

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Units_a_shift_a_mirror_and_another_numbering_change_nothing(bool isTaylorHood)
    {
        StokesMethod method = isTaylorHood ? new TaylorHood() : new Ripg();
        var plain = Outcome(new Description(1, 1, 0, 1, 0, IsMirrored: false, Seed: 0), method);
        Descriptions.ForAll(8, description =>
            Outcome(description, method).Should().Equal(plain, (found, wanted) => Math.Abs(found / wanted - 1) < 2e-5)
        );
    }

    [Fact]
    public void An_annulus_has_its_gravity_towards_its_own_centre()
    {
        var ring = Mesh.Annulus(1.22, 2.22, 2, 16);
        var atOrigin = new ConvectionModel(ring) { Rayleigh = 1e4 }.InitialState();
        Gen.Select(Gen.Double[-1e4, 1e4], Gen.Double[-3, 3])
            .ForAll(5, centre =>
            {
                var moved = new ConvectionModel(ring.Map(at => at + centre, order: 4))
                {
                    Rayleigh = 1e4,
                }.InitialState();
                moved.RootMeanSquareVelocity.ShouldBeWithin(1e-7, atOrigin.RootMeanSquareVelocity);
            });
        var oval = ring.Map(at => (1.5 * at.X, at.Y), order: 4);
        new ConvectionModel(oval) { Rayleigh = 1 }
            .Gravity.Centre.Should()
            .Be(default(Vector2D));
        Refuses<ArgumentException>(
            () => new ConvectionModel(oval.Map(at => at + (9, 0), order: 4)) { Rayleigh = 1 }.InitialState(),
            "*Set the model's Gravity*"
        );
    }

    [Fact]
    public void The_flow_of_every_step_is_that_of_a_fresh_solve() =>
        Gen.Int[1, 100_000]
            .ForAll(16, seed =>
            {
                var model = JumpingModel(seed);
                foreach (var state in model.Evolve(model.InitialState(), new() { FixedStep = 1e-4 }).Take(10))
                {
                    var fresh = new StokesProblem(model.Mesh)
                    {
                        Boundaries = model.Boundaries,
                        Viscosity = Viscosity.Of(
                            (at, rate) => Jumping(seed, at, state.Time, state.Temperature.Value(at), rate)
                        ),
                        Force = at => (0, model.Rayleigh * state.Temperature.Value(at)),
                    }.Solve();
                    state.Flow.StreamFunction.ShouldBeWithin(3e-5, fresh.StreamFunction);
                }
            });

    [Fact]
    public void A_run_that_is_stopped_and_resumed_anywhere_equals_an_unbroken_one() =>
        Gen.Int[1, 100_000]
            .ForAll(12, seed =>
            {
                using var folder = new TemporaryFolder();
                var random = new Random(seed);
                var model = JumpingModel(seed);
                var dye = new Composition("dye", at => at.Y) { Rayleigh = 500 };
                model = model with
                {
                    Tracers = random.Next(2) == 0 ? null : Tracers.AtRandom(model.Mesh, 600, seed).Carrying(dye),
                    StreamlineStabilisation = random.Next(2) == 0,
                };
                var options = new TimeStepping
                {
                    FixedStep = random.Next(2) == 0 ? 1e-4 : null,
                    Tolerance = Math.Pow(10, -random.Next(2, 10)),
                };
                var state = model.InitialState();
                var unbroken = model.Evolve(state, options).ElementAt(13);
                while (state.Step < unbroken.Step)
                {
                    Checkpoint.Write(folder["a.h5"], state);
                    state = model
                        .Evolve(Checkpoint.Read(folder["a.h5"]).Restore(model), options)
                        .ElementAt(random.Next((int)Math.Min(5, unbroken.Step - state.Step)));
                }

                state.Time.Should().Be(unbroken.Time);
                state.Temperature.ShouldBeWithin(0, unbroken.Temperature);
                state.Flow.Unknowns.ShouldBeWithin(0, unbroken.Flow.Unknowns);
            });

    private static ConvectionModel JumpingModel(int seed) =>
        new(Mesh.UnitSquare(4))
        {
            Rayleigh = 5e3,
            Viscosity = state => Jumping(seed, state.Point, state.Time, state.Temperature, state.StrainRate),
        };

    /// <summary>
    /// A rectangle of cells, chosen by the seed, whose viscosity jumps by up to nine decades every few steps.
    /// </summary>
    private static Dual Jumping(int seed, MeshPoint at, double time, double temperature, Dual rate)
    {
        var isInside = at.Y > 0.25 * (1 + seed % 3) && at.X > 0.25 * (seed / 3 % 3);
        var decades = (seed / 9 + 7 * (int)(time / 2.5e-4 + 0.1)) % 10 - 2;
        var softening = seed % 2 == 0 ? 1 : 0.5 + 1 / (1 + rate / 20);
        return (isInside ? Math.Pow(10, decades) : 1) * Math.Exp(-temperature) * softening;
    }

    /// <summary>The dimensionless figures of a steady state and of a run in time.</summary>
    private static double[] Outcome(Description description, StokesMethod method)
    {
        var (length, contrast, offset, viscosity, shift, isMirrored, seed) = description;
        var sign = isMirrored ? -1 : 1;
        var mesh = (seed == 0 ? Unit : Meshes.Shuffled(Unit, seed)).Map(at =>
            length * new Vector2D(sign * at.X + shift, at.Y - shift)
        );
        var model = new ConvectionModel(mesh)
        {
            Rayleigh = 3e3 * viscosity / (contrast * length * length * length),
            Method = method,
            Viscosity = state =>
                2
                * viscosity
                / (
                    Math.Exp(2 * (state.Temperature / contrast - offset) - state.Depth / length)
                    + 1 / (0.1 + 100 / (state.StrainRate * length * length))
                ),
            Heating = _ => contrast / (length * length),
            ThermalBoundaries =
            [
                ThermalCondition.Temperature("bottom", _ => contrast * (offset + 1)),
                ThermalCondition.Temperature("top", _ => contrast * offset),
            ],
            InitialTemperature = at =>
                contrast * (offset + Start(sign * (at.X / length - shift), at.Y / length + shift)),
        };
        var steady = model.SolveSteady();
        var evolved = model.Evolve(model.InitialState(), new() { EndTime = 0.01 * length * length }).Last();
        return
        [
            steady.Nusselt,
            steady.RootMeanSquareVelocity * length,
            evolved.Nusselt,
            evolved.RootMeanSquareVelocity * length,
            evolved.Step,
        ];

        static double Start(double x, double y) => 1 - y + 0.1 * double.CosPi(x) * double.SinPi(y);
    }

    /// <summary>
    /// The units of length, temperature and viscosity, the coldest temperature and the shift in those units, and the
    /// numbering.
    /// </summary>
    private sealed record Description(
        double Length,
        double Contrast,
        double Offset,
        double Viscosity,
        double Shift,
        bool IsMirrored,
        int Seed
    );
}
