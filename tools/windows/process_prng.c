/* bcryptprimitives.dll for Wine 8, which lacks it. Extensions written in Rust load ProcessPrng
 * from it. Windows has its own, so this goes into the tests' Wine prefix, never into the zip. */
#include <windows.h>

#include <ntsecapi.h>

__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE bytes, SIZE_T size)
{
    return size <= MAXDWORD && RtlGenRandom(bytes, (ULONG)size);
}
