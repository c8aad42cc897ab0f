namespace Support;

/// <summary>A test that is skipped where MKL is missing, unless REQUIRE_MKL is set.</summary>
[AttributeUsage(AttributeTargets.Method)]
public sealed class MklFactAttribute : FactAttribute
{
    public MklFactAttribute() => Skip = CanRun ? null : "MKL is not installed.";

    public static bool CanRun =>
        Environment.GetEnvironmentVariable("REQUIRE_MKL") is not null || Record.Exception(LinearSolver.Mkl) is null;
}
