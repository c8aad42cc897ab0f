using System.Runtime.InteropServices;

namespace Petsc;

/// <summary>Finds PETSc's shared library.</summary>
internal static class LibrarySearch
{
    public static nint Load(string? path)
    {
        var candidates = Candidates(path ?? Setting("PETSC_LIBRARY"), Setting("PETSC_DIR"), Setting("PETSC_ARCH"));
        Exception? reason = null;
        foreach (var candidate in candidates)
        {
            try
            {
                return NativeLibrary.Load(candidate);
            }
            catch (Exception exception) when (exception is DllNotFoundException or BadImageFormatException)
            {
                // A file that is there and fails says more than the many names that are absent.
                if (reason is null && (candidates.Length == 1 || !IsAbsent(candidate, exception)))
                    reason = exception;
            }
        }

        throw new DllNotFoundException(
            $"PETSc could not be loaded, as '{candidates[0]}'{(candidates.Length > 1 ? " or by similar names" : "")}. "
                + (reason is null ? "" : $"The system says: {reason.Message.Trim().Split('\n')[^1]}. ")
                + "Install it with MPI (on Debian 12: apt-get install libpetsc-real3.18 openmpi-bin), "
                + "or set PETSC_DIR and PETSC_ARCH, or set PETSC_LIBRARY to the shared library.",
            reason
        );
    }

    /// <summary>A setting is followed or fails: silently taking another PETSc could mix two MPIs.</summary>
    public static string[] Candidates(string? library, string? folder, string? architecture)
    {
        if (library is not null)
            return [library];
        string[] stems = ["libpetsc", "libpetsc_real", "libpetsc64_real"];
        string[] names =
        [
            .. stems.SelectMany(stem =>
                Enumerable
                    .Range(15, 15)
                    .Reverse()
                    .Select(minor => Invariant($"{stem}.so.3.{minor}"))
                    .Prepend(stem + ".dylib")
                    .Prepend(stem + ".so")
            ),
        ];
        return folder is null
            ? names
            :
            [
                .. names
                    .SelectMany(name =>
                        new[]
                        {
                            Path.Combine(folder, architecture ?? "", "lib", name),
                            Path.Combine(folder, "lib", name),
                        }
                    )
                    .Distinct(),
            ];
    }

    /// <summary>
    /// A bare name is searched for by the system, whose message then blames that name, and not a dependency.
    /// </summary>
    private static bool IsAbsent(string candidate, Exception failure) =>
        Path.IsPathRooted(candidate)
            ? !File.Exists(candidate)
            : !OperatingSystem.IsLinux()
                || failure.Message.Contains($"\n{candidate}: cannot open", StringComparison.Ordinal);

    private static string? Setting(string name) =>
        Environment.GetEnvironmentVariable(name) is { Length: > 0 } value ? value : null;
}
