import { Component, inject } from '@angular/core';
import { UploadQueue } from './upload-queue';

@Component({
  selector: 'app-upload-panel',
  template: `
    <h2>Uploads</h2>
    <p class="hint">
      Two at a time. The server reads slowly and keeps nothing, so try files of 20 MB or more.
    </p>
    <div class="controls">
      <button type="button" (click)="picker.click()">Add files</button>
      <button type="button" (click)="queue.clearEnded()">Clear finished</button>
      <input #picker type="file" multiple hidden (change)="add(picker)" />
    </div>
    <ul>
      @for (upload of queue.uploads(); track upload) {
        <li>
          <bdi>{{ upload.file.name }}</bdi>
          <progress [value]="upload.progress()" [attr.aria-label]="upload.file.name"></progress>
          <span aria-live="polite" [class]="upload.status()">{{ upload.status() }}</span>
          <!-- aria-disabled, because a disabled button would drop the keyboard focus. -->
          <button
            type="button"
            [attr.aria-label]="'Cancel ' + upload.file.name"
            [attr.aria-disabled]="upload.ended()"
            (click)="upload.cancel()"
          >
            Cancel
          </button>
        </li>
      }
    </ul>
  `,
})
export class UploadPanel {
  protected readonly queue = inject(UploadQueue);

  protected add(picker: HTMLInputElement): void {
    for (const file of Array.from(picker.files ?? [])) this.queue.add(file);
    // Or choosing the same file again would be no change.
    picker.value = '';
  }
}
