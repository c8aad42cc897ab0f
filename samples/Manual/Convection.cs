using FemCore;
using Geodynamics;

namespace Manual;

internal static class Convection
{
    public static void Run()
    {
        var scales = new Scales { Length = 660e3, Temperature = 1300 };
        var model = new ConvectionModel(Mesh.Rectangle((0, 0), (2, 1), columns: 24, rows: 12))
        {
            Rayleigh = scales.Rayleigh,
            Viscosity = Rheologies.Exponential(thermalContrast: 3),
            InitialTemperature = at => 1 - at.Y + 0.1 * double.CosPi(at.X) * double.SinPi(at.Y),
        };
        var state = model.SolveSteady();
        var centimetresPerYear = state.RootMeanSquareVelocity * scales.Velocity / (Units.cm / Units.yr);
        Console.WriteLine($"Ra = {model.Rayleigh:F0}: Nu = {state.Nusselt:F3}, at {centimetresPerYear:F2} cm/yr");
    }
}
