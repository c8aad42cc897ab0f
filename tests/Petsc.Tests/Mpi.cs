using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Petsc.Tests;

/// <summary>A test that is skipped where PETSc or Open MPI is missing, unless REQUIRE_PETSC is set.</summary>
[AttributeUsage(AttributeTargets.Method)]
public sealed class MpiFactAttribute : FactAttribute
{
    public MpiFactAttribute()
    {
        if (Environment.GetEnvironmentVariable("REQUIRE_PETSC") is not null)
            return;
        var hasLauncher = (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator)
            .Any(folder => File.Exists(Path.Combine(folder, "ompi_info")));
        if (!hasLauncher || Record.Exception(() => NativeLibrary.Free(LibrarySearch.Load(null))) is not null)
            Skip = "PETSc or Open MPI is not installed.";
    }
}

/// <summary>Runs the benchmark program in other processes, since MPI can start only once in each.</summary>
internal static class Mpi
{
    /// <summary>One line of arguments for each process. They talk over shared memory and loopback alone.</summary>
    public static (int Status, string Output, string Error) Run(string[] lines, string petscOptions = "")
    {
        string[] settings =
        [
            "--oversubscribe",
            "--allow-run-as-root",
            "--mca",
            "btl",
            "self,vader",
            "--mca",
            "oob_tcp_if_include",
            "lo",
        ];
        var programs = lines.SelectMany(line =>
            (string[])
                [
                    ":",
                    "-n",
                    "1",
                    "dotnet",
                    Path.Combine(AppContext.BaseDirectory, "Benchmarks.dll"),
                    .. line.Split(' '),
                    "--threads",
                    "1",
                    "--json",
                ]
        );
        var start = new ProcessStartInfo("mpirun", [.. settings, .. programs.Skip(1)])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            RedirectStandardInput = true,
        };
        start.Environment["PETSC_OPTIONS"] = petscOptions;
        start.Environment["OPENBLAS_NUM_THREADS"] = "1";
        using var process = Process.Start(start)!;
        var output = process.StandardOutput.ReadToEndAsync();
        var error = process.StandardError.ReadToEndAsync();
        if (process.WaitForExit(TimeSpan.FromMinutes(3)))
            return (process.ExitCode, output.Result, error.Result);
        process.Kill(entireProcessTree: true);
        throw new TimeoutException("The processes hang.");
    }
}
