using static Geodynamics.Units;

namespace Geodynamics.Tests;

public class MaterialTests
{
    [Fact]
    public void Layers_conduct_in_series_and_a_region_is_heated()
    {
        var box = Mantle.Box();
        var crust = new Material { Conductivity = _ => 1, Heating = _ => 1e-9 };
        var state = (
            box with
            {
                Mesh = box.Mesh.WithRegion("crust", at => at.Y > -250 * km),
                Material = Mantle.Rock.Except(crust, "crust"),
            }
        ).SolveSteady();

        // The heating alone would warm the base of the crust by H d²/(2k).
        var fromBelow = (1000 - 31.25) / (250 * km / 1 + 750 * km / 3);
        state.Heat.Outflow("top").ShouldBeWithin(1e-8, (fromBelow + 250e-6) * Mantle.Size);
        state.Heat.OutflowByGradient("bottom").ShouldBeWithin(1e-7, -fromBelow * Mantle.Size);
        state.Nusselt.ShouldBeWithin(1e-8, (fromBelow + 250e-6) / 2e-3);
        state.Heat.FromHeating.ShouldBeWithin(1e-12, 250e-6 * Mantle.Size);
    }

    [Fact]
    public void A_conductivity_that_falls_with_temperature_gives_Kirchhoffs_profile()
    {
        var state = (
            Mantle.Box(8) with
            {
                Material = Mantle.Rock with { Conductivity = s => 3000 / s.Temperature },
            }
        ).SolveSteady();
        state
            .DepthProfile(state.Temperature.Value, [0, 500 * km, 1000 * km])
            .Should()
            .Equal([300, Math.Sqrt(300 * 1300), 1300], (a, b) => Math.Abs(a - b) < 1e-2);
    }

    [Fact]
    public void The_lithostatic_pressure_follows_a_density_that_depends_on_it()
    {
        var state = (
            Mantle.Box() with
            {
                Material = Mantle.Rock with { Density = s => 3000 * (1 + s.LithostaticPressure / (100 * GPa)) },
            }
        ).InitialState();
        state
            .MaterialAt(state.Model.Mesh.PointAt((3 * km, -800 * km)))
            .LithostaticPressure.ShouldBeWithin(1e-6, 100 * GPa * (Math.Exp(0.24) - 1));
    }

    [Fact]
    public void The_lithostatic_pressure_is_that_of_each_column_under_radial_gravity()
    {
        var state = new ConvectionModel(Mesh.Annulus(3000 * km, 6000 * km, 4, 32))
        {
            Material = new Material
            {
                Viscosity = Rheologies.Constant(1e21),
                Density = s => 3000 + 300 * s.Position.X / s.Position.Length,
            },
            Reference = new ReferenceState { Density = _ => 2000 },
            Gravity = 10 * Gravity.Radial(),
        }.SolveSteady();
        state
            .MaterialAt(state.Model.Mesh.PointAt((3000 * km, 4000 * km)))
            .LithostaticPressure.ShouldBeWithin(1e-4, 3180 * 10 * 1000 * km);
    }

    // The prefactors are those of ASPECT's cookbook on continental extension.
    [Fact]
    public void Creep_laws_have_ASPECTs_prefactors()
    {
        var state = (
            Mantle.Box() with
            {
                Boundaries = Shear(),
                InitialTemperature = _ => 1300,
                ThermalBoundaries = [],
            }
        ).InitialState();
        var material = state.MaterialAt(state.Model.Mesh.PointAt((500 * km, -100 * km)));
        Creep.DryOlivineDislocation(material).Value.ShouldBeWithin(1e-3, Viscosity(6.52e-16, 3.5, 530e3 + 18e-6 * 3e9));
        Creep.WetQuartzite(material).Value.ShouldBeWithin(1e-3, Viscosity(8.57e-28, 4, 223e3));
        Creep.WetAnorthite(material).Value.ShouldBeWithin(1e-3, Viscosity(7.13e-18, 3, 345e3));
        Creep
            .DryOlivineDiffusion(1 * mm)(material)
            .Value.ShouldBeWithin(1e-3, Viscosity(2.25e-15 / 1e-9, 1, 375e3 + 6e-6 * 3e9));

        static double Viscosity(double prefactor, double n, double enthalpy) =>
            Math.Pow(prefactor, -1 / n)
            * Math.Pow(1e-15, 1 / n - 1)
            * Math.Exp(enthalpy / (n * 8.314462618 * 1300))
            / 2;

        static BoundaryCondition[] Shear() =>
            [
                .. Mantle
                    .Box()
                    .Mesh.BoundaryNames.Select(side => BoundaryCondition.Velocity(side, at => (2e-15 * at.Y, 0))),
            ];
    }

    [Fact]
    public void A_plate_starts_as_a_half_space_and_ends_linear()
    {
        Cooling.HalfSpace(97.398 * km, 100 * Myr, 3.1 / (3300 * 1250)).ShouldBeWithin(1e-5, 0.8427008);
        Cooling.Plate(5 * km, 1 * Myr, 1e-6, 100 * km).ShouldBeWithin(1e-14, Cooling.HalfSpace(5 * km, 1 * Myr, 1e-6));
        Cooling.Plate(0.6, 0.1 - 1e-12, 1, 1).ShouldBeWithin(1e-10, Cooling.Plate(0.6, 0.1, 1, 1));
        Cooling.Plate(30 * km, 10 * Gyr, 1e-6, 100 * km).ShouldBeWithin(1e-14, 0.3);
        (Cooling.Plate(0, 0, 1, 1), Cooling.Plate(0.1, 0, 1, 1)).Should().Be((0, 1));
    }

    [Fact]
    public void A_wrong_property_is_named_with_its_value_and_place()
    {
        Refuses<InvalidPropertyException>(
            () => Solve(Mantle.Rock with { Conductivity = _ => -3 }),
            "*conductivity*-3 at (*"
        );
        Refuses<InvalidPropertyException>(
            () => Solve(Mantle.Rock with { Density = s => s.Depth > 900 * km ? 0 : 3000 }),
            "*density*0 at (*"
        );
        Refuses<InvalidPropertyException>(
            () => Solve(Mantle.Rock with { HeatCapacity = _ => 0 }),
            "*heat capacity*0 at (*"
        );
        Refuses<NotFiniteNumberException>(
            () => Solve(Mantle.Rock with { Expansivity = _ => double.NaN }),
            "*expansivity*NaN at (*"
        );
        Refuses<ArgumentException>(
            () => Solve(Mantle.Rock with { Conductivity = null }),
            "*Conductivity and HeatCapacity*"
        );
        Refuses<ArgumentException>(() => Solve(Mantle.Rock with { Viscosity = null }), "*Viscosity*");
        Refuses<ArgumentException>(() => (Mantle.Box() with { Rayleigh = 1 }).SolveSteady(), "*not both*");
        Refuses<ArgumentException>(
            () => (Mantle.Box() with { Approximation = Approximation.Anelastic }).SolveSteady(),
            "*Density of its Reference*"
        );
        Refuses<ArgumentException>(
            () => new ConvectionModel(Mesh.UnitSquare(2)) { Material = Mantle.Rock }.SolveSteady(),
            "*Gravity*"
        );
        Refuses<ArgumentException>(
            () => new ConvectionModel(Mesh.UnitSquare(2)).SolveSteady(),
            "*Rayleigh number, or a Material*"
        );

        static ConvectionState Solve(Material material) => (Mantle.Box() with { Material = material }).SolveSteady();
    }

    [Fact]
    public void A_dense_block_sinks_as_in_the_dimensionless_model_without_any_heat_equation()
    {
        var block = new Composition("block", at => at is { X: < 0.5e6, Y: > -0.5e6 } ? 1 : 0);
        var mesh = Mantle.Box(6).Mesh;
        var light = new Material { Viscosity = Rheologies.Constant(1e21), Density = _ => 3000 };
        var model = new ConvectionModel(mesh)
        {
            Material = light.MixedWith(block, new Material { Density = _ => 3100 }),
            Gravity = 10 * Gravity.Downward,
            Tracers = Tracers.OnLattice(mesh, 41, 43).Carrying(block),
        };
        var unit = Mesh.UnitSquare(6);
        var twin = new ConvectionModel(unit)
        {
            Rayleigh = 0,
            ThermalBoundaries = [],
            Tracers = Tracers
                .OnLattice(unit, 41, 43)
                .Carrying(new Composition("block", at => at is { X: < 0.5, Y: > 0.5 } ? 1 : 0) { Rayleigh = 1 }),
        };

        var state = model.Evolve(model.InitialState(), new TimeStepping { FixedStep = 2e12, EndTime = 2e13 }).Last();
        state.RootMeanSquareVelocity.ShouldBeWithin(
            1e-6,
            1e-6
                * twin.Evolve(twin.InitialState(), new TimeStepping { FixedStep = 2, EndTime = 20 })
                    .Last()
                    .RootMeanSquareVelocity
        );
        state.History.Factors.Keys.Should().Equal("stokes");
        model.Evolve(state, new TimeStepping { EndTime = 3 * Myr }).Last().Time.Should().Be(3 * Myr);
    }
}
