using System.Text.Json.Nodes;
using Plate;

namespace Timings;

/// <summary>A user's form beside ours. A clamped plate has the equation of a flow with one viscosity between still walls.</summary>
internal static class OwnForms
{
    private const int Degree = 3;

    /// <summary>How many times as long the samples' forms take, on 64 × 64 squares and one thread.</summary>
    public static JsonObject Measure()
    {
        using var alone = Parallelism.Limit(1);
        using var stokes = new StokesSolver(
            new(Mesh.UnitSquare(64)) { Boundaries = [BoundaryCondition.NoSlip()], Force = _ => (0, 1) }
        );
        var assembler = new Assembler(stokes.Space, stokes.Constraints);
        var field = Field.Interpolate(stokes.Space, point => double.SinPi(point.X) * double.SinPi(point.Y));
        var (ours, users) = (stokes.CreateForm(), BatchedPlate.Create(Degree, _ => 1));
        return new()
        {
            ["residual"] = Ratio(form => assembler.AssembleResidual(form, field)),
            ["matrix"] = Ratio(form => assembler.AssembleMatrix(form)),
        };

        double Ratio(Action<Form> assemble) => Clock.RatioInTurns(301, () => assemble(users), () => assemble(ours));
    }
}
