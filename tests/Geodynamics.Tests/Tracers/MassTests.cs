namespace Geodynamics.Tests;

public class MassTests
{
    private static readonly Composition Lower = new("lower", at => at.Y < -0.75 * Mantle.Size ? 1 : 0);
    private static readonly Composition Smooth = new("smooth", at => 1 + at.X / Mantle.Size);
    private static readonly Mesh Graded = Mesh.Rectangle((0, -Mantle.Size), (Mantle.Size, 0), 8, 8, grading: 0.7);

    [Theory]
    [InlineData("graded")]
    [InlineData("axis")]
    [InlineData("compressible")]
    [InlineData("adaptive")]
    public void A_closed_model_keeps_each_mass_to_round_off(string kind)
    {
        var model = Convecting(Tracers.InCells(Graded, 16).KeptBetween(12, 20)) with
        {
            IsAxisymmetric = kind == "axis",
            Adaptation =
                kind == "adaptive"
                    ? new MeshAdaptation
                    {
                        MaximumUnknowns = 1500,
                        Levels = 1,
                        Interval = 3,
                    }
                    : null,
        };
        if (kind == "compressible")
            model = model with
            {
                Approximation = Approximation.TruncatedAnelastic,
                Reference = new ReferenceState { Density = depth => 3000 * Math.Exp(depth / Mantle.Size) },
                Material = model.Material! with { Density = null },
            };
        var start = model.InitialState();
        var end = model.Evolve(start).ElementAt(40);
        end.Tracers!.Count.Should().NotBe(start.Tracers!.Count);
        foreach (var composition in new[] { Lower, Smooth })
        {
            end.Mass(composition).ShouldBeWithin(1e-13, start.Mass(composition));
            end.ProjectedMass(composition).ShouldBeWithin(0.04, start.Mass(composition));
        }

        // The volume of the box or of the cylinder, or the integral of the density.
        var whole = kind switch
        {
            "axis" => Math.PI * Mantle.Size,
            "compressible" => 3000 * (Math.E - 1),
            _ => 1,
        };
        end.Tracers.MassOf(null).ShouldBeWithin(1e-3, whole * Mantle.Size * Mantle.Size);
    }

    [Fact]
    public void The_tracers_that_fill_a_first_adapted_mesh_have_the_values_of_their_places()
    {
        var model = Convecting(Tracers.InCells(Graded, 4).KeptBetween(4, 8));
        var adaptive = model with
        {
            Adaptation = new MeshAdaptation { MaximumUnknowns = 2000, Levels = 2 },
        };
        var tracers = adaptive.InitialState().Tracers!;
        tracers.Values(Smooth).Should().Equal(tracers.Positions.Select(Smooth.Initial));
    }

    [Fact]
    public void The_steps_of_a_compressible_flow_do_not_depend_on_the_unit_of_mass()
    {
        TimeOfSteps(kilogram: 1e-12).ShouldBeWithin(1e-3, TimeOfSteps(kilogram: 1));

        static double TimeOfSteps(double kilogram)
        {
            var model = Mantle.Box() with
            {
                Approximation = Approximation.TruncatedAnelastic,
                Reference = new ReferenceState { Density = depth => 3000 * kilogram * Math.Exp(depth / Mantle.Size) },
                Material = new Material
                {
                    Viscosity = Rheologies.Constant(1e22 * kilogram),
                    Expansivity = _ => 3e-5,
                    Conductivity = _ => 3 * kilogram,
                    HeatCapacity = _ => 1000,
                },
            };
            return model.Evolve(model.InitialState()).ElementAt(3).Time;
        }
    }

    [Fact]
    public void A_handover_makes_no_mass()
    {
        var model = Convecting(Tracers.InCells(Graded, 9).KeptBetween(6, 12));
        var state = model.Evolve(model.InitialState()).ElementAt(30);
        var narrow = Mesh.Rectangle((0, -Mantle.Size), (0.7 * Mantle.Size, 0), 4, 4);
        var shifted = Mesh.Rectangle((-0.3 * Mantle.Size, -Mantle.Size), (0.7 * Mantle.Size, 0), 4, 4);
        var taken = (
            model with
            {
                Mesh = shifted,
                Tracers = Tracers.InCells(shifted, 9).Carrying(new Composition("lower", _ => 0)),
            }
        )
            .Evolve(state)
            .First();
        taken
            .Mass(taken.Tracers!.Compositions[0])
            .ShouldBeWithin(1e-12, state.Tracers!.MassOf(Lower, at => at.X < 0.7 * Mantle.Size));
        foreach (var (mesh, width) in new[] { (Graded.Refine(), 1), (narrow, 0.7) })
        {
            var other = Convecting(Tracers.InCells(mesh, 25)) with { Mesh = mesh };
            var inside = state.Tracers!.MassOf(Lower, at => at.X < width * Mantle.Size);
            other.Evolve(state).First().Mass(Lower).ShouldBeWithin(1e-12, inside);
        }
    }

    [Fact]
    public void What_leaves_a_domain_without_an_inlet_takes_its_mass_along()
    {
        var model = Mantle.Box() with
        {
            FreeSurface = new FreeSurface(),
            Boundaries = [BoundaryCondition.NormalVelocity("right", _ => (1e-9, 0)), BoundaryCondition.FreeSlip()],
            Mesh = Graded,
            Tracers = Tracers.InCells(Graded, 64).Carrying(Lower),
        };
        var start = model.InitialState();
        var end = model.Evolve(start, new TimeStepping { EndTime = 0.3e9 * Mantle.Size }).Last();

        // Pure shear thins every layer by the exponential of the strain.
        end.Mass(Lower).ShouldBeWithin(0.02, Math.Exp(-0.3) * start.Mass(Lower));
    }

    [Fact]
    public void An_inlet_that_speeds_up_brings_the_integral_of_its_flow()
    {
        var entered = new Composition("entered", _ => 0) { Inflow = (_, _) => 1 };
        var mesh = Mesh.UnitSquare(4);
        var model = new ConvectionModel(mesh)
        {
            PrescribedVelocity = (_, time) => (time, 0),
            Tracers = Tracers.InCells(mesh, 64).KeptBetween(32, 128).Carrying(entered),
        };
        model
            .Evolve(model.InitialState(), new TimeStepping { EndTime = 1 })
            .Last()
            .Mass(entered)
            .ShouldBeWithin(0.01, 0.5);
    }

    [Theory]
    [InlineData(1000.0)]
    [InlineData(null)]
    public void An_inherited_heat_capacity_counts_by_the_density_of_its_heir(double? density)
    {
        var (first, second) = (new Composition("first", _ => 0.3), new Composition("second", _ => 0.5));
        Material[] materials =
        [
            new() { Density = _ => 2000, HeatCapacity = _ => 500 },
            new() { Density = density is { } own ? _ => own : null },
        ];
        var model = Mantle.Box() with
        {
            Material = Material.Mixture([(first, materials[0]), (second, materials[1])], Mantle.Rock),
            ThermalBoundaries = [],
            InitialTemperature = _ => 1,
            Mesh = Graded,
            Tracers = Tracers.InCells(Graded, 4).Carrying(first, second),
        };
        model
            .InitialState()
            .Heat.Content.ShouldBeWithin(
                1e-12,
                (0.2 * 3e6 + 0.3 * 1e6 + 0.5 * 1000 * (density ?? 3000)) * Mantle.Size * Mantle.Size
            );
    }

    [Fact]
    public void An_edit_that_changes_nothing_keeps_the_run_bit_for_bit()
    {
        var model = Convecting(Tracers.InCells(Graded, 9));
        var state = model.Evolve(model.InitialState()).ElementAt(9);
        var edited = state.WithTracers(state.Tracers!.WithValues(Smooth, _ => 3));
        var (plain, changed) = (model.Evolve(state).ElementAt(2), model.Evolve(edited).ElementAt(2));
        changed.Time.Should().Be(plain.Time);
        changed.Temperature.Coefficients.ToArray().Should().Equal(plain.Temperature.Coefficients.ToArray());
        changed.Mass(Smooth).ShouldBeWithin(1e-12, 3 * Mantle.Size * Mantle.Size);
    }

    [Fact]
    public void An_edit_counts_however_it_is_handed_over()
    {
        var model = Convecting(Tracers.InCells(Graded, 9));
        var state = model.Evolve(model.InitialState()).ElementAt(3);
        ConvectionState[] edited =
        [
            model.Evolve(state.WithTracers(Edit(state))).First(),
            (model with { Tracers = Edit(state) }).Evolve(state).First(),
            (model with { TracerEdit = Edit }).Evolve(state).First(),
        ];
        foreach (var each in edited)
            each.Model.Evolve(each).First().ProjectedMass(Lower).ShouldBeWithin(1e-12, Mantle.Size * Mantle.Size);

        static Tracers Edit(ConvectionState own) => own.Tracers!.WithValues(Lower, _ => 1);
    }

    [Fact]
    public void The_tracers_of_another_geometry_are_weighed_anew()
    {
        var plane = Convecting(Tracers.InCells(Graded, 4));
        var round = (plane with { IsAxisymmetric = true }).InitialState();
        round.WithTracers(plane.InitialState().Tracers!).Mass(Lower).ShouldBeWithin(1e-12, round.Mass(Lower));
    }

    [Fact]
    public void Edited_masses_and_added_tracers_count()
    {
        var tracers = Tracers.InCells(Mesh.UnitSquare(2), 4).WithMasses(_ => 2).Adding([((0.3, 0.4), 5)]);
        tracers.MassOf(null).Should().Be(8 * 4 * 2 + 5);
    }

    [Fact]
    public void Bad_edits_and_shares_are_refused_with_their_place()
    {
        var model = Convecting(Tracers.InCells(Graded, 4));
        var state = model.InitialState();
        var tracers = state.Tracers!;
        FluentActions
            .Invoking(() => tracers.WithPositions(_ => (-5, 7)))
            .Should()
            .Throw<ArgumentException>()
            .WithMessage("*(-5, 7)*");
        FluentActions
            .Invoking(() => state.WithTracers(tracers.Without(index => index < 4)))
            .Should()
            .Throw<ArgumentException>()
            .WithMessage("*the cell around*");
        var overfull = Material.Mixture([(Lower, Mantle.Rock), (Smooth, Mantle.Rock)]);
        FluentActions
            .Invoking(() => (model with { Material = overfull }).InitialState())
            .Should()
            .Throw<ArgumentException>()
            .WithMessage("*more than 1*");
    }

    // Each tracer is of one crust or the other, so no density of the mantle may appear where they meet.
    [Fact]
    public void A_list_and_a_chain_have_no_background_between_two_materials()
    {
        var left = new Composition("left", at => at.X < 0.43 * Mantle.Size ? 1 : 0);
        var right = new Composition("right", at => 1 - left.Initial(at));
        var (first, second) = (new Material { Heating = _ => 1e-6 }, new Material { Heating = _ => 1e-6 });
        var mantle = Mantle.Rock with { Heating = _ => 1 };
        Material[] mixtures =
        [
            mantle.MixedWith(left, first).MixedWith(right, second),
            Material.Mixture([(left, first), (right, second)], mantle),
        ];
        foreach (var mixture in mixtures)
        {
            var model = Mantle.Box();
            model = model with { Material = mixture, Tracers = Tracers.InCells(model.Mesh, 16).Carrying(left, right) };
            model.InitialState().Heat.FromHeating.ShouldBeWithin(1e-8, 1e-6 * Mantle.Size * Mantle.Size);
        }
    }

    private static ConvectionModel Convecting(Tracers tracers) =>
        Mantle.Box() with
        {
            Mesh = Graded,
            Material = Mantle.Rock with { Viscosity = Rheologies.Constant(3e22), Expansivity = _ => 3e-5 },
            Tracers = tracers.Carrying(Lower, Smooth),
        };
}
