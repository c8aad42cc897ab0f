// The C0-RIPG residual at degree 3 on 64 × 64 squares, on one thread. The quickest of many is the least disturbed.
using System.Diagnostics;
using FemCore;
using StreamFunction;

using var alone = Parallelism.Limit(1);
var problem = new StokesProblem(Mesh.UnitSquare(cells: 64))
{
    Viscosity = Viscosity.Of(point => 1 + point.X),
    Boundaries = [BoundaryCondition.FreeSlip()],
};
using var solver = new StokesSolver(problem);
var form = solver.CreateForm();
var assembler = new Assembler(solver.Space, solver.Constraints);
var flow = Field.Interpolate(solver.Space, point => double.SinPi(point.X) * double.SinPi(point.Y));
var seconds = Enumerable.Range(0, 200).Min(_ => Time());
Console.WriteLine(FormattableString.Invariant($$"""{"seconds": {{seconds}}}"""));

double Time()
{
    var start = Stopwatch.GetTimestamp();
    assembler.AssembleResidual(form, flow);
    return Stopwatch.GetElapsedTime(start).TotalSeconds;
}
