using static StreamFunction.BoundaryCondition;

namespace Geodynamics.Tests;

public class EvolutionTests
{
    private static readonly Mesh Channel = Mesh.Rectangle((0, 0), (2, 1), 8, 4);

    [Fact]
    public void Rates_are_of_second_order_and_rules_act_once_a_step()
    {
        var parent = new Composition("parent", _ => 1) { Rate = tracer => -tracer.Value };
        var daughter = new Composition("daughter", _ => 0) { Rate = tracer => tracer[parent] };
        var clock = new Composition("clock", _ => 0)
        {
            Rule = tracer => tracer.Value + tracer.Step,
            Rate = tracer => 2 * tracer.Time,
        };
        var model = new ConvectionModel(Channel)
        {
            Rayleigh = 0,
            ThermalBoundaries = [],
            Tracers = Tracers.InCells(Channel, 1).Carrying(parent, daughter, clock),
        };
        var (coarse, fine) = (Run(model, 1, 0.1).Tracers!, Run(model, 1, 0.05).Tracers!);
        ((coarse.Values(parent)[0] - 1 / Math.E) / (fine.Values(parent)[0] - 1 / Math.E)).ShouldBeWithin(0.05, of: 4);
        (fine.Values(parent)[0] + fine.Values(daughter)[0]).ShouldBeWithin(1e-14, of: 1);
        fine.Values(clock)[0].ShouldBeWithin(1e-12, of: 2);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Tracers_that_enter_take_the_values_of_that_time_and_then_age(bool isBounded)
    {
        var age = new Composition("age", _ => 99)
        {
            Rate = _ => 1,
            Inflow = (_, _) => 0,
            Projection = Projection.BoundedLinear,
        };
        var birth = new Composition("birth", _ => 0) { Inflow = (_, time) => time };
        var seeded = Tracers.InCells(Channel, 25).Carrying(age, birth).Following((1, 0.5));
        var last = Run(Plug(isBounded ? seeded.KeptBetween(12, 40) : seeded), 2.5, 0.05);
        last[age].Value((1.3, 0.4)).Should().BeApproximately(1.3, 0.03);
        last[birth].Integrate().ShouldBeWithin(0.03, of: 2 * 1.5);
        last.Tracers!.Paths[0][^1].Time.Should().BeApproximately(1, 0.051);
    }

    [Fact]
    public void Any_tracers_come_within_their_bounds_and_keep_their_values() =>
        CsCheck
            .Gen.Select(CsCheck.Gen.Int[1, 3000], CsCheck.Gen.Int[1, 12], CsCheck.Gen.Int[0, 9])
            .ForAll(20, sample =>
            {
                var (count, fewest, room) = sample;
                var side = new Composition("side", at => at.X < 1 ? 0 : 1);
                var kept = Tracers
                    .AtRandom(Channel, count, seed: count)
                    .Carrying(side)
                    .KeptBetween(fewest, fewest + room);
                kept.Cells.CountBy(cell => cell)
                    .Should()
                    .HaveCount(Channel.Cells.Count)
                    .And.OnlyContain(cell => cell.Value >= fewest && cell.Value <= fewest + room);
                kept.Values(side).Should().OnlyContain(value => value == 0 || value == 1);
            });

    [Fact]
    public void A_bounded_fit_is_exact_for_a_plane_and_never_leaves_the_values()
    {
        var plane = new Composition("plane", at => at.X + 2 * at.Y) { Projection = Projection.BoundedLinear };
        var step = new Composition("step", at => at.Y > 0.3 + 0.2 * at.X ? 1 : 0)
        {
            Projection = Projection.BoundedLinear,
        };
        var tracers = Tracers.AtRandom(Channel, 2000, seed: 1).Carrying(plane, step);
        tracers.Project(plane).Value((0.9, 0.55)).ShouldBeWithin(1e-12, of: 2);
        (tracers.Project(step).Minimum, tracers.Project(step).Maximum).Should().Be((0, 1));
    }

    [Fact]
    public void A_bounded_fit_stirs_a_level_layer_of_air_less_than_the_mean_does()
    {
        Speed(Projection.BoundedLinear).Should().BeLessThan(Speed(Projection.CellMean) / 1.5);

        static double Speed(Projection projection)
        {
            var air = new Composition("air", at => at.Y > 0.87 ? 1 : 0) { Rayleigh = -1, Projection = projection };
            var tracers = Tracers.OnLattice(Channel, 200, 200).Carrying(air);
            return new ConvectionModel(Channel)
            {
                Rayleigh = 0,
                ThermalBoundaries = [],
                Tracers = tracers,
            }
                .InitialState()
                .RootMeanSquareVelocity;
        }
    }

    [Fact]
    public void A_tensor_turns_with_a_rigid_rotation_across_the_seam_of_a_sector()
    {
        var sector = Mesh.AnnularSector(1, 2, Math.PI / 3, 2, 6).WithPeriodicSides("start", "end");
        var radial = new TensorComposition("radial", Outer);
        var velocity = VectorField.Curl(
            Field.Interpolate(FunctionSpace.Continuous(sector, 4), point => -point.Position.LengthSquared / 2)
        );
        var tracers = Enumerable
            .Range(0, 20)
            .Aggregate(Tracers.At(sector, [(1.3, 0.4)]).Carrying(radial.Components), (moved, _) =>
                moved.Advect(velocity, 0.07)
            );
        tracers.Values(radial.Components[0])[0].ShouldBeWithin(1e-3, of: Outer(tracers.Positions[0]).XX);
        tracers.Values(radial.Components[1])[0].ShouldBeWithin(1e-3, of: Outer(tracers.Positions[0]).XY);
        Refuses<ArgumentException>(
            () => Tracers.InCells(sector, 1).Carrying(radial.Components[0]),
            "*Carry all three*"
        );

        static Tensor2D Outer(Vector2D at) => new(at.X * at.X, at.X * at.Y, at.X * at.Y, at.Y * at.Y);
    }

    [Fact]
    public void A_tensor_may_decay_by_its_own_value()
    {
        TensorComposition fabric = null!;
        fabric = new TensorComposition("fabric", _ => new Tensor2D(1, 2, 2, 3), tracer => -1 * tracer.Tensor(fabric));
        var model = new ConvectionModel(Channel)
        {
            Rayleigh = 0,
            ThermalBoundaries = [],
            Tracers = Tracers.InCells(Channel, 1).Carrying(fabric.Components),
        };

        var tracers = Run(model, 1, 0.05).Tracers!;

        foreach (var (component, initial) in fabric.Components.Zip([1, 2, 3]))
            tracers.Values(component)[0].ShouldBeWithin(1e-3, of: initial / Math.E);
    }

    [Fact]
    public void A_rate_that_is_not_finite_is_named()
    {
        var tracers = Tracers
            .InCells(Channel, 1)
            .Carrying(new Composition("wild", _ => 0) { Rate = tracer => 1 / tracer.Value });
        Refuses<ArgumentException>(() => Run(Plug(tracers), 1, 0.1), "*'wild' is not finite at*");
    }

    private static ConvectionModel Plug(Tracers tracers) =>
        new(Channel)
        {
            Rayleigh = 0,
            ThermalBoundaries = [],
            Boundaries = [NormalVelocity("left", _ => (1, 0)), NormalVelocity("right", _ => (1, 0)), FreeSlip()],
            Tracers = tracers,
        };

    private static ConvectionState Run(ConvectionModel model, double time, double step) =>
        model.Evolve(model.InitialState(), new TimeStepping { EndTime = time, FixedStep = step }).Last();
}
