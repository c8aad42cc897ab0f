using static Geodynamics.Units;

namespace Geodynamics.Tests;

public class CompressibleTests
{
    private static readonly Composition Marker = new("marker", at => at.Y > 0 ? 1 : 0);

    /// <summary>A shell with every feature at once.</summary>
    private static ConvectionModel Shell(Approximation approximation)
    {
        var mesh = Mesh.SphericalShell(3480 * km, 6371 * km, Math.PI, 5, 16);
        var rock = new Material
        {
            Viscosity = s => 3e24 * Math.Exp(s.LithostaticPressure / (200 * GPa) - s.Temperature / 2000),
            Expansivity = _ => 2e-5,
            Conductivity = s => 4 + s.Temperature / 1000,
            HeatCapacity = _ => 1250,
        };
        return new ConvectionModel(mesh)
        {
            IsAxisymmetric = true,
            Gravity = 10 * Gravity.Radial(),
            Approximation = approximation,
            Reference = new ReferenceState { Density = depth => 3500 * Math.Exp(depth / (6000 * km)) },
            Material = rock.MixedWith(Marker, new Material { Heating = _ => 1e-9 }),
            PhaseChanges =
            [
                new PhaseChange
                {
                    Depth = 1000 * km,
                    Width = 400 * km,
                    Temperature = 1500,
                    ClapeyronSlope = -2 * MPa,
                    DensityJump = 200,
                    ViscosityRatio = 3,
                },
            ],
            Boundaries =
            [
                BoundaryCondition.InTime(time =>
                    BoundaryCondition.Sliding("outer", at =>
                        1e-11 * time / Gyr * at.X * at.Perpendicular() / at.LengthSquared
                    )
                ),
                BoundaryCondition.FreeSlip(),
            ],
            ThermalBoundaries =
            [
                ThermalCondition.HeatTransfer("outer", _ => 1e-4, _ => 300),
                ThermalCondition.InTime(time => ThermalCondition.Temperature("inner", _ => 3500 - 50 * time / Gyr)),
            ],
            Tracers = Tracers.AtRandom(mesh, 4000, seed: 1).Carrying(Marker),
            OutputUnits = OutputUnits.Geological,
        };
    }

    [Theory]
    [InlineData(Approximation.ExtendedBoussinesq)]
    [InlineData(Approximation.TruncatedAnelastic)]
    [InlineData(Approximation.Anelastic)]
    public void A_run_with_all_features_resumes_bit_for_bit(Approximation approximation)
    {
        using var folder = new TemporaryFolder();
        var model = Shell(approximation);
        var states = model.Evolve(model.InitialState()).Take(12).ToList();
        Checkpoint.Write(folder["state.h5"], states[5]);

        var again = Shell(approximation);
        var resumed = again.Evolve(Checkpoint.Read(folder["state.h5"]).Restore(again)).ElementAt(5);
        resumed.Temperature.Coefficients.ToArray().Should().Equal(states[^1].Temperature.Coefficients.ToArray());
        resumed.Tracers!.Positions.Should().Equal(states[^1].Tracers!.Positions);

        resumed.WriteVtk(folder["state.vtu"]);
        resumed.WriteTracersVtk(folder["tracers.vtu"]);
        new DiagnosticsSeries(folder["series.csv"]).Add(resumed);
        var lines = File.ReadAllLines(folder["series.csv"]);
        lines[0].Should().StartWith("\"time (Myr)\"").And.Contain("u_rms (cm/yr)");
        double.Parse(lines[1].Split(',')[^1], System.Globalization.CultureInfo.InvariantCulture)
            .ShouldBeWithin(0.05, 2 * Math.PI / 3 * (Math.Pow(6371 * km, 3) - Math.Pow(3480 * km, 3)));
    }

    [Fact]
    public void Layers_stay_at_rest_between_lithostatic_boundaries_when_the_pressure_has_buoyancy() =>
        new ConvectionModel(Mesh.UnitSquare(6))
        {
            Approximation = Approximation.Anelastic,
            Material = new Material
            {
                Viscosity = Rheologies.Constant(1),
                Density = s => Math.Exp(s.Depth / 2) - (s.Depth < 0.5 ? 0.2 : 0),
                Conductivity = _ => 1,
                HeatCapacity = _ => 1,
            },
            Reference = new ReferenceState { Density = depth => Math.Exp(depth / 2) },
            Gravity = Gravity.Downward,
            InitialTemperature = _ => 1,
            LithostaticBoundaries = ["right", "bottom"],
        }
            .InitialState()
            .RootMeanSquareVelocity.Should()
            .BeLessThan(1e-7);

    [Fact]
    public void The_heat_that_a_compressible_shell_gains_is_what_it_is_given()
    {
        var model = Shell(Approximation.Anelastic) with { Method = new Ripg { Degree = 5 } };
        var heats = model
            .Evolve(model.InitialState(), new TimeStepping { FixedStep = 20 * Myr, Tolerance = 1e-10 })
            .Take(6)
            .Select(state => state.Heat)
            .ToList();
        var last = heats[^1];
        var gain = (3 * last.Content - 4 * heats[^2].Content + heats[^3].Content) / (2 * 20 * Myr);
        var supply =
            last.FromHeating
            + last.FromShear
            + last.FromCompression
            + last.FromPhaseChanges
            - last.Outflow("inner")
            - last.Outflow("outer");
        gain.ShouldBeWithin(1e-3, supply);
    }

    [Fact]
    public void A_downflow_follows_its_adiabat_and_slows_as_it_is_compressed()
    {
        var state = (
            Mantle.Box(8) with
            {
                Material = Mantle.Rock with
                {
                    Density = null,
                    Expansivity = _ => 3e-5,
                    Viscosity = Rheologies.Constant(1e19),
                    Conductivity = _ => 1e-3,
                },
                Reference = new ReferenceState { Density = depth => 3000 * Math.Exp(depth / (2000 * km)) },
                Approximation = Approximation.TruncatedAnelastic,
                Boundaries =
                [
                    .. Mantle
                        .Box()
                        .Mesh.BoundaryNames.Select(side =>
                            BoundaryCondition.Velocity(side, at => (0, -1e-9 * Math.Exp(at.Y / (2000 * km))))
                        ),
                ],
                ThermalBoundaries = [ThermalCondition.InflowTemperature("top", _ => 1600)],
                StreamlineStabilisation = true,
            }
        ).InitialState();
        state.Velocity.Value((400 * km, -600 * km)).Y.ShouldBeWithin(1e-5, -1e-9 * Math.Exp(-0.3));
        var still = state.Model with
        {
            Material = state.Model.Material! with { Viscosity = Rheologies.Constant(1e21) },
        };
        still
            .Evolve(state, new TimeStepping { EndTime = 100 * Myr })
            .Last()
            .Temperature.Value((400 * km, -600 * km))
            .ShouldBeWithin(1e-4, 1600 * Math.Exp(0.18));
    }

    // T = cos(kx) sin(πy) in a free-slip layer lifts both walls by Ra π (π² + 3k²)/(π² + k²)² cos(kx).
    [Fact]
    public void A_warm_column_lifts_the_top_and_the_bottom()
    {
        var state = new ConvectionModel(Mesh.UnitSquare(8))
        {
            Rayleigh = 100,
            ThermalBoundaries = [],
            InitialTemperature = at => 5 + double.CosPi(at.X) * double.SinPi(at.Y),
            Method = new Ripg { Degree = 5 },
        }.InitialState();
        foreach (var boundary in new[] { "top", "bottom" })
        {
            var topography = state.DynamicTopography(densityContrast: 2, boundary);
            topography.Select(point => point.Position.X).Should().BeInAscendingOrder();
            topography
                .Should()
                .OnlyContain(point => Math.Abs(point.Height - 50 / Math.PI * double.CosPi(point.Position.X)) < 5e-3);
        }
    }

    [Fact]
    public void A_profile_of_a_shell_weighs_by_area_at_any_depth()
    {
        var state = new ConvectionModel(Mesh.SphericalShell(1, 2, Math.PI, 3, 12))
        {
            Rayleigh = 0,
            IsAxisymmetric = true,
            Method = new Ripg { Degree = 5 },
        }.SolveSteady();
        double[] depths = [0, 1e-3, 1.0 / 3, 0.5, 1];
        state
            .DepthProfile(point => point.Y * point.Y, depths)
            .Should()
            .Equal(depths, (mean, depth) => Math.Abs(mean - Math.Pow(2 - depth, 2) / 3) < 1e-5);
        state.Heat.Outflow("outer").ShouldBeWithin(1e-6, 8 * Math.PI);
        state.SurfaceVelocity()[0].Position.Y.Should().BeGreaterThan(1.99);
        Refuses<ArgumentOutOfRangeException>(() => state.DepthProfile(_ => 1, [1.1]), "*outside the layer*");
    }
}
