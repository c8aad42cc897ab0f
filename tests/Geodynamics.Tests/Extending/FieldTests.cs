namespace Geodynamics.Tests;

public class FieldTests
{
    private static readonly TransportedField Dye = new("dye");

    private static readonly ConvectionModel AtRest = new(Mesh.UnitSquare(4)) { PrescribedVelocity = (_, _) => default };

    [Fact]
    public void A_hill_turns_in_a_prescribed_flow_and_keeps_its_amount_and_its_bounds()
    {
        var dye = Dye with { Initial = at => Hill(at - (0.4, 0)), Bounds = (0, 1) };
        var model = new ConvectionModel(Mesh.Rectangle((-1, -1), (1, 1), 20, 20))
        {
            PrescribedVelocity = (point, _) => (-point.Y, point.X),
            Fields = [dye],
        };
        var start = model.InitialState();
        var end = model.Evolve(start, new TimeStepping { EndTime = Math.PI / 2 }).Last();
        end[dye].ShouldBeWithin(0.02, Field.Interpolate(end[dye].Space, point => Hill(point.Position - (0, 0.4))));
        end[dye].Minimum.Should().BeGreaterThanOrEqualTo(-1e-12);
        end.Content(dye).ShouldBeWithin(1e-3, start.Content(dye));
        Refuses<InvalidOperationException>(() => end.Flow, "*PrescribedVelocity alone*");

        static double Hill(Vector2D offset) => Math.Exp(-offset.LengthSquared / 0.04);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(1e6)]
    public void A_chain_of_decays_follows_Batemans_solution(double rate)
    {
        var (parent, daughter) = (new TransportedField("parent"), new TransportedField("daughter"));
        var model = AtRest with
        {
            Fields =
            [
                daughter with
                {
                    Source = state => 2 * state[parent] - (2 + rate) * state[daughter],
                },
                parent with
                {
                    Initial = _ => 1,
                    Source = state => -2 * state[parent],
                },
            ],
        };
        var end = model.Evolve(model.InitialState(), new TimeStepping { EndTime = 1 }).Last();
        end[daughter].Maximum.ShouldBeWithin(3e-3, 2 / rate * (Math.Exp(-2) - Math.Exp(-2 - rate)));
        end.Step.Should().BeLessThan(300);
    }

    [Fact]
    public void The_age_of_what_flows_through_is_its_distance_over_its_speed()
    {
        var age = new TransportedField("age") { Source = _ => 1 };
        var model = AtRest with { PrescribedVelocity = (_, _) => (2, 0), Fields = [age] };
        var state = model.SolveSteady();
        state[age].ShouldBeWithin(1e-7, Field.Interpolate(state[age].Space, point => point.X / 2));
        Refuses<ArgumentException>(
            () => (AtRest with { Fields = [age] }).SolveSteady(),
            "*'age'*needs a flow that enters*"
        );
    }

    [Fact]
    public void A_steady_field_balances_diffusion_and_decay_between_a_flux_and_a_transfer()
    {
        var dye = Dye with
        {
            Diffusivity = _ => 2,
            Source = state => -8 * state[Dye],
            Boundaries = [FieldCondition.Flux("left", _ => 4), FieldCondition.Transfer("right", _ => 4, _ => 0)],
        };
        var state = (
            AtRest with
            {
                Fields = [dye],
                Method = new Ripg { Degree = 5 },
            }
        ).SolveSteady();
        state[dye].ShouldBeWithin(1e-6, Field.Interpolate(state[dye].Space, point => Math.Exp(-2 * point.X)));
        state.Outflow(dye, "right").ShouldBeWithin(1e-6, 4 * Math.Exp(-2));

        // The slowest mode of a uniform decay between insulating walls is uniform.
        var insulated = AtRest with { Fields = [dye with { Boundaries = [], Scale = 1 }] };
        insulated.SolveSteady().LeadingModes()[0].GrowthRate.ShouldBeWithin(1e-6, -8);
    }

    [Fact]
    public void A_composition_as_a_field_is_read_by_the_same_laws()
    {
        var dense = new Composition("dense", at =>
            0.5 + 0.5 * double.CosPi(at.X / Mantle.Size) * double.SinPi(at.Y / Mantle.Size)
        );
        var model = Mantle.Box(8) with
        {
            Material = Mantle.Rock.MixedWith(dense, new Material { Density = _ => 3100 }),
            Fields = [TransportedField.Of(dense)],
        };

        // The force F cos kx sin ky drives the speed F/(4 μ k²), whose root mean square is smaller by √2.
        var speed = 50 * 10 / (4 * 1e21 * Math.Pow(Math.PI / Mantle.Size, 2)) / Math.Sqrt(2);
        var start = model.InitialState();
        start.RootMeanSquareVelocity.ShouldBeWithin(1e-3, speed);
        start[dense].Maximum.ShouldBeWithin(1e-3, 1);
    }

    [Fact]
    public void Tracers_follow_a_prescribed_flow_that_starts_from_rest_and_read_the_fields()
    {
        var dye = Dye with { Initial = _ => 3 };
        var path = new Composition("path", _ => 0) { Rate = tracer => tracer[dye] * tracer.Velocity.X };
        var start = new Composition("start", at => at.X);
        var mesh = Mesh.Rectangle((0, 0), (10, 1), 5, 1);
        var model = new ConvectionModel(mesh)
        {
            PrescribedVelocity = (_, time) => (0.1 * Math.Sin(time), 0),
            Fields = [dye],
            Tracers = Tracers.InCells(mesh, 4).Carrying(path, start),
        };
        var tracers = model.Evolve(model.InitialState(), new TimeStepping { EndTime = 8 }).Last().Tracers!;
        var index = Enumerable.Range(0, tracers.Count).First(each => tracers.Positions[each].X is > 4 and < 6);
        var distance = 0.1 * (1 - Math.Cos(8));
        (tracers.Positions[index].X - tracers.Values(start)[index]).ShouldBeWithin(3e-3, distance);
        tracers.Values(path)[index].ShouldBeWithin(1e-2, 3 * distance);
    }

    [Fact]
    public void Files_hold_fields_and_scalars_and_a_checkpoint_says_which_differ()
    {
        var clock = new ScalarUnknown("clock") { Initial = 1, Rate = 1 };
        var model = AtRest with { Fields = [Dye with { Initial = _ => 2 }], Scalars = [clock] };
        var state = model.InitialState();
        using var folder = new TemporaryFolder();
        state.WriteVtk(folder["state.vtu"]);
        File.ReadAllText(folder["state.vtu"]).Should().Contain("Name=\"dye\"").And.NotContain("viscosity");
        new DiagnosticsSeries(folder["series.csv"]).Add(state);
        File.ReadAllLines(folder["series.csv"])[0].Should().EndWith("\"dye_content\",\"clock\"");

        Checkpoint.Write(folder["state.h5"], state);
        var stored = Checkpoint.Read(folder["state.h5"]);
        Refuses<ArgumentException>(
            () => stored.Restore(model with { Fields = [new TransportedField("salt")] }),
            "*other fields*checkpoint has [dye]*model has [salt]*"
        );
        Refuses<ArgumentException>(() => stored.Restore(model with { Scalars = [] }), "*other scalars*[clock]*");
    }

    [Fact]
    public void Bad_fields_are_refused_by_name()
    {
        var model = new ConvectionModel(Mesh.UnitSquare(2)) { Rayleigh = 100 };
        Refuses<ArgumentException>(
            () => (model with { Fields = [Dye, new TransportedField("dye")] }).InitialState(),
            "*'dye' is given twice*"
        );
        Refuses<ArgumentException>(
            () => (model with { Heating = state => state[Dye] }).InitialState(),
            "*no field 'dye'*"
        );
        Refuses<InvalidPropertyException>(
            () => (model with { Fields = [Dye with { Diffusivity = _ => -1 }] }).InitialState(),
            "*diffusivity of the field 'dye' must not be negative*"
        );
        Refuses<ArgumentException>(
            () => (model with { Layering = new Layering(_ => default, _ => 0.1) }).InitialState(),
            "*director*not zero*"
        );
        Refuses<ArgumentException>(
            () => (model with { PrescribedVelocity = (_, _) => (1, 0) }).InitialState(),
            "*takes no Rayleigh number*"
        );
        Refuses<ArgumentException>(
            () =>
                (
                    model with
                    {
                        Fields = [Dye with { Boundaries = [FieldCondition.Value("lid", _ => 0)] }],
                    }
                ).InitialState(),
            "*'dye'*'lid'*"
        );

        var overflowing = AtRest with { Fields = [Dye with { Source = _ => 1, Bounds = (0, 1) }] };
        Refuses<ArgumentException>(
            () => overflowing.Evolve(overflowing.InitialState(), new TimeStepping { EndTime = 2 }).Last(),
            "*Bounds of the field 'dye'*source*"
        );
    }
}
