// Our side of compare.py. Each measurement prints one JSON object.
using System.Text.Json.Nodes;
using Timings;

JsonObject? result = args switch
{
    ["kernels"] => Kernels.Measure(),
    ["analysis", var mesh, var file] => Kernels.Analysis(mesh, file),
    ["tracers"] => Runs.TracerSteps(),
    ["memory"] => Runs.MemoryOverTime(),
    ["read", var file] => Kernels.Read(file),
    ["grid"] => Runs.SteadyGrid(),
    ["accuracy"] => AccuracyStudy.Measure(),
    ["steps"] => StepStudy.Accuracy(),
    ["bounds"] => StepStudy.Bounds(),
    ["form"] => OwnForms.Measure(),
    ["jacobian"] => Algebra.Jacobians(),
    ["indefinite"] => Algebra.Indefinite(),
    ["mkl"] => Algebra.BesideMkl(),
    _ => null,
};
const string Usage =
    "Usage: Timings kernels | analysis square|annulus|MESH.msh PATTERN | tracers | memory | read MESH.msh "
    + "| grid | accuracy | steps | bounds | form | jacobian | indefinite | mkl";
Console.WriteLine(result?.ToJsonString() ?? Usage);
return result is null ? 1 : 0;
